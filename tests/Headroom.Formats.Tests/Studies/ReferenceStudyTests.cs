using Headroom.Formats.Inputs;
using Headroom.Formats.Studies;
using Headroom.Testing;

namespace Headroom.Formats.Tests.Studies;

/// <summary>Only a benchmark runs the studies of reference/, so these tests notice when a change leaves one unreadable.</summary>
public sealed class ReferenceStudyTests
{
    private static readonly string[] Studies = Directory.GetFiles(Checkout.Path("reference"), "*.yaml");

    public static TheoryData<string> WithoutPublicData =>
        [.. Studies.Where(path => !File.ReadAllText(path).Contains("public-data/")).Select(path => Path.GetFileName(path))];

    [Theory]
    [MemberData(nameof(WithoutPublicData))]
    public void Study_ReadsWithoutWarnings(string name)
    {
        (DiskFiles files, string entry) = DiskFiles.Around(Checkout.Path($"reference/{name}"));

        Assert.Empty(StudyReader.Read(files, entry).Warnings);
    }

    [Fact]
    public void Targets_NameOnlyStudiesThatExist() => Assert.Empty(
        File.ReadLines(Checkout.Path("reference/targets.csv")).Skip(1).Select(line => line.Split(',')[0])
            .Except(Studies.Select(Path.GetFileNameWithoutExtension)));
}
