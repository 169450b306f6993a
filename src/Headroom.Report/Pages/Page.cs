using System.IO.Compression;
using System.Net;
using System.Reflection;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;

namespace Headroom.Report.Pages;

/// <summary>
/// One HTML file with its styles, scripts and data inside. Its content security policy lets it run those scripts only,
/// and reach no other host.
/// </summary>
/// <param name="Title">Shown in the browser's tab.</param>
/// <param name="Script">The file name of the module that draws the page.</param>
internal sealed record Page(string Title, string Script)
{
    /// <summary>Where a module or style sheet is looked for before this assembly.</summary>
    public Assembly? Assets { get; init; }

    /// <summary>A style sheet to follow the shared one.</summary>
    public string? Style { get; init; }

    /// <summary>Whether the page may call the server that it came from.</summary>
    public bool CallsServer { get; init; }

    /// <summary>Paragraphs for a viewer that runs no scripts, such as a mail preview.</summary>
    public IReadOnlyList<string> PlainText { get; init; } = [];

    public void Write<TData>(Stream stream, TData data)
    {
        string charts = Read("echarts.js");
        string script = ScriptBundle.Join(Script, Read);
        string plainText = string.Concat(PlainText.Select(paragraph => $"<p>{WebUtility.HtmlEncode(paragraph)}</p>"));
        stream.Write(Encoding.UTF8.GetBytes($"""
            <!doctype html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="{Policy(charts, script)}">
            <title>{WebUtility.HtmlEncode(Title)} · Headroom</title>
            <link rel="icon" href="data:,">
            <style>{Read("page.css")}{(Style is null ? "" : Read(Style))}</style>
            </head>
            <body>
            <noscript><main><h1>{WebUtility.HtmlEncode(Title)}</h1>{plainText}
            <p>Open this page in a browser with JavaScript to see its charts and tables.</p></main></noscript>
            <script id="data" type="text/plain">{Pack(data)}</script>
            <script>{charts}</script>
            <script type="module">{script}</script>
            </body>
            </html>

            """));
    }

    /// <summary>JSON, compressed and in base 64: half the size, and no name in it can end its element.</summary>
    private static string Pack<TData>(TData data)
    {
        using MemoryStream packed = new();
        using (GZipStream zip = new(packed, CompressionLevel.Optimal))
            JsonSerializer.Serialize(zip, data, JsonSerializerOptions.Web);
        return Convert.ToBase64String(packed.ToArray());
    }

    private string Policy(string charts, string script) =>
        $"default-src 'none'; script-src {Hash(charts)} {Hash(script)}; style-src 'unsafe-inline'; img-src data:; "
        + $"base-uri 'none'; form-action 'none'{(CallsServer ? "; connect-src 'self'" : "")}";

    private static string Hash(string script) =>
        $"'sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(script)))}'";

    private string Read(string name)
    {
        using StreamReader reader = new(
            Assets?.GetManifestResourceStream(name) ?? typeof(Page).Assembly.GetManifestResourceStream(name)
            ?? throw new InvalidOperationException($"No page resource is named {name}."));
        // A browser hashes a script after it has made the same change.
        return reader.ReadToEnd().Replace("\r\n", "\n", StringComparison.Ordinal);
    }
}
