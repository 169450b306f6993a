using Headroom.Formats.Studies.Keys;
using static Headroom.Formats.Tests.Studies.StudyText;

namespace Headroom.Formats.Tests.Studies;

/// <summary>Studies and plans as they come from editors and documents.</summary>
public sealed class PastedTextTests
{
    [Fact]
    public void AMarkdownFence_IsPassedOverAndKeepsTheLines() =>
        Assert.Equal("line 4", Assert.Single(Faults($"```yaml\r\n{Least}nonsense: 1\n```\n")).Place);

    [Fact]
    public void ATab_IsNamedOnItsOwnLine() =>
        Assert.Equal("line 4", Assert.Single(Faults($"{Least}limits:\n\trisk: 0.1\n")).Place);

    [Fact]
    public void ACommentLineInJson_IsPassedOver() => Assert.Equal(
        "{open: [a//b]}", $"{YamlReader.Read("{\n  // note: spring\n  \"open\": [\"a//b\"]\n}", new Findings("p"), "JSON")}");
}
