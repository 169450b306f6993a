using System.CommandLine;
using Headroom.Formats.Inputs;

namespace Headroom.Cli.Commands;

/// <summary>The --server that several commands take.</summary>
internal static class ServerOption
{
    public static Option<string> Create(string description) =>
        new("--server") { Description = $"{description} Several, with commas between, are tried in turn.", HelpName = "URL" };

    public static Uri[] Parse(string urls) =>
    [
        .. urls.Split(',', StringSplitOptions.TrimEntries).Select(text =>
            Uri.TryCreate(
                text.Contains("://") ? text : $"http://{text}", UriKind.Absolute, out Uri? url) && url.Scheme is "http" or "https"
                ? url
                : throw new InputException("--server", "", "this is not the URL of a node", "Write it as http://127.0.0.1:8080")),
    ];
}
