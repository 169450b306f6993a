using Headroom.Formats.Inputs;
using Headroom.Formats.Studies.Keys;
using Headroom.Formats.Tables;

namespace Headroom.Web.Hosting;

/// <summary>One setting of a node: a key of its file, a variable of the environment and, unless it is a secret, a flag.</summary>
/// <param name="Name">In the file.</param>
/// <param name="Value">What it takes, for the help; null for a switch.</param>
/// <param name="Description">For the help.</param>
internal sealed record NodeKey(string Name, string? Value, string Description)
{
    public string Flag => $"--{Name.Replace('_', '-')}";

    public string Variable => $"HEADROOM_{Name.ToUpperInvariant()}";

    /// <summary>Other users can read a command line.</summary>
    public bool HasFlag => Name != "token";
}

/// <summary>A setting's text, with where it was given and the folder that a path in it is relative to.</summary>
internal sealed record Given(string Text, string File, string Place = "", string Folder = "");

internal static class NodeKeys
{
    public static readonly IReadOnlyList<NodeKey> All =
    [
        new("config", "FILE", "A YAML file of these settings."),
        new("database", "CONNECTION", "A PostgreSQL connection string, or a SQLite path. Default: headroom.db."),
        new("workers", "N", "Threads that solve batches. Default: one per core."),
        new("http", "URL", "Where the API and dashboard listen. Default: http://127.0.0.1:8080."),
        new("host", "ADDRESS", "The address that the cluster port binds. Default: 127.0.0.1."),
        new("public_host", "NAME", "The name or address by which other nodes reach this one."),
        new("port", "N", "The cluster port. Default: 4053."),
        new("seed_nodes", "HOST:PORT,...", "The nodes that may found the cluster. Default: this one."),
        new("token", "TOKEN", "The bearer token of the API."),
        new("token_file", "FILE", "A file that holds the bearer token. HEADROOM_TOKEN gives it directly."),
        new("tls_cert", "FILE", "This node's certificate, as PEM."),
        new("tls_key", "FILE", "Its key, as PEM."),
        new("tls_ca", "FILE", "The authority that signs the nodes' certificates, as PEM."),
        new("insecure", null, "Allow listening beyond loopback without a token or TLS."),
        new("max_upload_mb", "N", "The largest submission. Default: 512."),
        new("max_queued", "N", "The most studies and campaigns that may be running or paused. Default: 1000."),
        new("keep_days", "DAYS", "Delete a study this long after it has ended. Default: keep it for ever."),
        new("log_format", "text|json", "Default: text on a terminal, else json."),
        new("log_level", "LEVEL", "debug, information (default), warning or error."),
    ];

    /// <summary>A flag overrides the environment, which overrides the file. An empty value counts as not given.</summary>
    public static Dictionary<string, Given> Gather(Func<NodeKey, string?> flag, Func<string, string?> environment)
    {
        Dictionary<string, Given> settings = [];
        foreach (NodeKey key in All)
        {
            if (key.HasFlag && flag(key) is { Length: > 0 } typed)
                settings[key.Name] = new Given(typed, key.Flag);
            else if (environment(key.Variable) is { Length: > 0 } set)
                settings[key.Name] = new Given(set, key.Variable);
        }
        if (settings.TryGetValue("config", out Given? config))
        {
            foreach ((string name, Given given) in Read(config.Text))
                settings.TryAdd(name, given);
        }
        return settings;
    }

    private static List<(string Name, Given Given)> Read(string path)
    {
        byte[] content =
            new DiskFiles("").Read(path) ?? throw new InputException(path, "", "there is no such file", "Check the path");
        Findings findings = new(path);
        YamlValue document = YamlReader.Read(TextFile.Decode(content, path, findings.Warnings), findings);
        if (document is not (YamlMap or YamlScalar { Text: null }))
            findings.Fault(document.Line, "this is not a list of settings", "Write one 'key: value' a line");
        string[] known = [.. All.Skip(1).Select(key => key.Name)];
        List<(string, Given)> settings = [];
        foreach ((int line, string name, YamlValue value) in (document as YamlMap)?.Entries ?? [])
        {
            string? text = value is YamlList list && name == "seed_nodes"
                ? string.Join(',', list.Items)
                : (value as YamlScalar)?.Text;
            if (!known.Contains(name))
                findings.Fault(line, $"'{name}' is not a setting", Nearest.Remedy(name, known));
            else if (text is { Length: > 0 })
                settings.Add((name, new Given(text, path, $"line {line}", Path.GetDirectoryName(path) ?? "")));
            else if (text is null && value is not YamlScalar)
                findings.Fault(line, $"{name} takes one value", "");
        }
        findings.ThrowIfFaulty();
        return settings;
    }
}
