using System.Globalization;
using System.Net;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using Headroom.Cluster.Nodes;
using Headroom.Cluster.Storage;
using Headroom.Formats.Inputs;
using Headroom.Web.Api;
using Serilog.Events;

namespace Headroom.Web.Hosting;

/// <summary>A node's checked settings. No fault quotes a secret.</summary>
internal sealed class NodeSettings
{
    private const string Waiver = "or pass --insecure on a network that you trust";

    private readonly IReadOnlyDictionary<string, Given> given;
    private readonly List<Fault> faults = [];

    /// <exception cref="InputException">With every fault that was found.</exception>
    public NodeSettings(IReadOnlyDictionary<string, Given> given)
    {
        this.given = given;
        bool shared = Text("database") is { } location && PostgresDatabase.IsNamedBy(location);
        Database = (shared ? Text("database") : PathOf("database")) ?? "headroom.db";
        JsonLogs = Choice("log_format", "text", "json") is { } format ? format == "json" : Console.IsErrorRedirected;
        LogLevel =
            Enum.Parse<LogEventLevel>(Choice("log_level", "debug", "information", "warning", "error") ?? "information", true);
        (X509Certificate2? certificate, MutualTls? tls) = Certificates();
        (NodeOptions node, ApiOptions api) = (new(), new());
        Node = new NodeOptions
        {
            Workers = Whole("workers", shared ? 0 : 1, NodeOptions.MaxWorkers) ?? node.Workers,
            Host = Host("host") ?? node.Host,
            PublicHost = Host("public_host"),
            Port = Whole("port", 0, IPEndPoint.MaxPort) ?? node.Port,
            SeedNodes = Seeds(shared),
            Tls = shared ? tls : null,
            Keep = Days("keep_days"),
        };
        Api = new ApiOptions
        {
            Url = Url(certificate) ?? api.Url,
            Token = Token(),
            Certificate = certificate,
            MaxUploadMb = Whole("max_upload_mb", 1, 900) ?? api.MaxUploadMb,
            MaxQueued = Whole("max_queued", 1, 1_000_000) ?? api.MaxQueued,
            Insecure = Choice("insecure", "true", "false", "1", "0") is "true" or "1",
        };
        CheckExposure(shared);
        if (faults.Count > 0)
            throw new InputException(faults);
    }

    public string Database { get; }

    public NodeOptions Node { get; }

    public ApiOptions Api { get; }

    public bool JsonLogs { get; }

    public LogEventLevel LogLevel { get; }

    private void CheckExposure(bool shared)
    {
        IPAddress? bound = IPAddress.TryParse(Node.Host, out IPAddress? address) ? address : null;
        if (shared && Node.PublicHost is null && (IPAddress.Any.Equals(bound) || IPAddress.IPv6Any.Equals(bound)))
            Fault("host", "is every address of this machine, which other nodes cannot call", "Set public_host too");
        if (Api.Insecure)
            return;
        if (!Api.Url.IsLoopback && Api.Token is null)
            Fault("http", "is open beyond this machine, and there is no token", $"Set HEADROOM_TOKEN, {Waiver}");
        bool loopback = bound is null ? Node.Host == "localhost" : IPAddress.IsLoopback(bound);
        if (shared && !loopback && (Api.Token is null || Node.Tls is null))
        {
            Fault(
                "host", "opens the cluster port beyond this machine, which needs a token and mutual TLS",
                $"Set HEADROOM_TOKEN, tls_cert, tls_key and tls_ca, {Waiver}");
        }
    }

    private (X509Certificate2?, MutualTls?) Certificates()
    {
        if ((PathOf("tls_cert"), PathOf("tls_key")) is not ({ } certificatePath, { } keyPath))
        {
            if (Array.Find(["tls_cert", "tls_key", "tls_ca"], given.ContainsKey) is { } alone)
                Fault(alone, "is of no use without both tls_cert and tls_key", "Give both");
            return (null, null);
        }
        X509Certificate2? certificate = faults.Collect(() => MutualTls.LoadCertificate(certificatePath, keyPath));
        X509Certificate2Collection? authorities = PathOf("tls_ca") is { } path
            ? faults.Collect(() => MutualTls.LoadAuthorities(path))
            : null;
        if (certificate is not null
            && !given.ContainsKey("tls_ca") && Text("http")?.StartsWith("https:", StringComparison.OrdinalIgnoreCase) != true)
            Fault("tls_cert", "would not be used", "Give tls_ca for TLS between nodes, or an https URL for the API");
        return (certificate, certificate is null || authorities is null ? null : new MutualTls(certificate, authorities));
    }

    private string? Token()
    {
        string key = given.ContainsKey("token") ? "token" : "token_file";
        string? token = Text("token");
        if (token is null && PathOf(key) is { } path)
        {
            if (faults.Collect(() => new DiskFiles("").Read(path)!) is { } content)
                token = Encoding.UTF8.GetString(content).TrimStart('\uFEFF');
            else
                Fault(key, $"names {path}, which cannot be read", "Check the path");
        }
        token = token?.Trim();
        if (token is not null && (token.Length == 0 || token.Any(c => c is <= ' ' or > '~')))
            Fault(key, "must give one word of ASCII letters, digits and signs", "Make one with 'openssl rand -hex 32'");
        return token;
    }

    private Uri? Url(X509Certificate2? certificate)
    {
        if (Text("http") is not { } text)
            return null;
        if (!Uri.TryCreate(text, UriKind.Absolute, out Uri? url)
            || url is not { Scheme: "http" or "https", PathAndQuery: "/", UserInfo: "" })
        {
            Fault("http", "is not a URL to listen on", "Write it as http://127.0.0.1:8080");
            return null;
        }
        if (url.Scheme == "https" && certificate is null)
            Fault("http", "is an https URL, and there is no certificate", "Give tls_cert and tls_key");
        return url;
    }

    private string[] Seeds(bool shared)
    {
        string[] seeds =
            Text("seed_nodes")?.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries) ?? [];
        foreach (string seed in seeds
            .Where(seed => !Uri.TryCreate($"node://{seed}", UriKind.Absolute, out Uri? url) || url.Port < 1))
            Fault("seed_nodes", $"has '{seed}', which is not HOST:PORT", "Write it as node1.example.org:4053");
        if (seeds.Length > 1 && !shared)
            Fault("seed_nodes", "names several nodes, and a SQLite node stands alone",
                "Give a PostgreSQL connection string as the database");
        return seeds;
    }

    private string? Host(string key)
    {
        if (Text(key) is { } host && Uri.CheckHostName(host) == UriHostNameType.Unknown)
            Fault(key, $"is '{host}', which is not a host name or address", "Give it without a scheme or port");
        return Text(key)?.ToLowerInvariant();
    }

    private int? Whole(string key, int least, int most)
    {
        if (Text(key) is not { } text)
            return null;
        if (int.TryParse(text, CultureInfo.InvariantCulture, out int number) && number >= least && number <= most)
            return number;
        Fault(key, $"is '{text}'", $"Give a whole number from {least} to {most}");
        return null;
    }

    private TimeSpan? Days(string key)
    {
        const int Most = 36_500;
        if (Text(key) is not { } text)
            return null;
        if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double days) && days is > 0 and <= Most)
            return TimeSpan.FromDays(days);
        Fault(key, $"is '{text}'", $"Give a number of days above 0 and up to {Most}, or leave it out");
        return null;
    }

    private string? Choice(string key, params string[] choices)
    {
        string? text = Text(key)?.ToLowerInvariant();
        if (text is null || choices.Contains(text))
            return text;
        Fault(key, $"is '{text}'", $"Give one of {string.Join(", ", choices)}");
        return null;
    }

    private string? Text(string key) => given.GetValueOrDefault(key)?.Text;

    private string? PathOf(string key) => given.TryGetValue(key, out Given? path) ? Path.Combine(path.Folder, path.Text) : null;

    private void Fault(string key, string cause, string remedy) =>
        faults.Add(new Fault(given[key].File, given[key].Place, $"{key} {cause}", remedy));
}
