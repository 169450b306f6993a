using Headroom.Testing;
using Markdig;
using Markdig.Extensions.AutoIdentifiers;
using Markdig.Renderers.Html;
using Markdig.Syntax;
using Markdig.Syntax.Inlines;

namespace Headroom.Cli.Tests.Manual;

public sealed class LinkTests
{
    private static readonly MarkdownPipeline AsOnGitHub =
        new MarkdownPipelineBuilder().UsePipeTables().UseAutoIdentifiers(AutoIdentifierOptions.GitHub).Build();

    private static readonly string Index = Checkout.Path("docs/README.md");
    private static readonly string[] Pages = Directory.GetFiles(Checkout.Path("docs"), "*.md", SearchOption.AllDirectories);

    [Fact]
    public void EveryRelativeLink_LeadsToAFileAndAHeading()
    {
        string[] broken =
        [
            .. from page in Pages.Append(Checkout.Path("README.md")).Append(Checkout.Path("reference/README.md"))
               from link in Links(page)
               where !Path.Exists(link.File) || (link.Anchor is not null && !Anchors(link.File).Contains(link.Anchor))
               select $"{Path.GetRelativePath(Checkout.Path("."), page)}: {link.Url}",
        ];

        Assert.True(broken.Length == 0, $"These links lead nowhere:\n{string.Join('\n', broken)}");
    }

    [Fact]
    public void Index_ListsEveryPage() => Assert.Empty(Pages.Except(Links(Index).Select(link => link.File).Append(Index)));

    private static MarkdownDocument Parse(string page) => Markdown.Parse(File.ReadAllText(page), AsOnGitHub);

    private static IEnumerable<string?> Anchors(string page) =>
        Parse(page).Descendants<HeadingBlock>().Select(heading => heading.GetAttributes().Id);

    private static IEnumerable<(string Url, string File, string? Anchor)> Links(string page) =>
        from link in Parse(page).Descendants<LinkInline>()
        where !link.Url!.Contains("://")
        let parts = link.Url!.Split('#', 2)
        let file = parts[0] == "" ? page : Path.GetFullPath(parts[0], Path.GetDirectoryName(page)!)
        select (link.Url!, file, parts.ElementAtOrDefault(1));
}
