using Headroom.Formats.Inputs;
using Headroom.Formats.Studies;
using Headroom.Model.Studies;
using Headroom.Operation.Assets.Generators;
using Headroom.Testing;
using static Headroom.Formats.Tests.Studies.StudyText;
using static Headroom.Testing.TestAssets;

namespace Headroom.Formats.Tests.Studies;

public sealed class CampaignTests
{
    private const string Base =
        Least + "generators: [{name: a, max_kw: 1}, {name: b, max_kw: 2}]\nsops: {max_kva: 5}\ncampaign:\n";

    [Fact]
    public void Read_OneStudyForEachCombination()
    {
        StudyFile file = Read(Base + "  switching: [none, static]\n  search.seed: [7, 8]");

        Assert.Equal(["switching", "search.seed"], file.VariedKeys);
        Assert.Equal(["001-none-7", "002-none-8", "003-static-7", "004-static-8"], file.Cases.Select(each => each.Folder));
        Assert.Equal(
            [(Switching.None, 7), (Switching.None, 8), (Switching.Static, 7), (Switching.Static, 8)],
            file.Cases.Select(each => (each.Study.Switching, each.Study.Search.Seed)));
        Assert.Same(file.Cases[0].Study.Network, file.Cases[3].Study.Network);
        Assert.Throws<InputException>(() => file.Single("s.yaml"));
    }

    [Theory]
    [InlineData("generators.b.max_kw", 1, 9)]
    [InlineData("generators[0].max_kw", 9, 2)]
    [InlineData("generators.1.max_kw", 1, 9)]
    [InlineData("generators.max_kw", 9, 9)]
    public void Read_PicksListItemsByNameOrIndexOrAll(string key, double first, double second) =>
        Assert.Equal(
            [first, second], Read(Base + $"  {key}: [9]").Cases[0].Study.Generators.Select(group => group.Siting.MaxSize));

    [Fact]
    public void Read_WholeSectionsAndFilesCanVary()
    {
        StudyFile file =
            Read(Base + "  network: [ieee33, baran69]\n  sops: [null, {max_kva: 7}]\n  objectives: [[hosting_kw, loss_kw]]");

        Assert.Equal(
            [(33, null, 2), (33, 7, 2), (69, null, 2), (69, 7, 2)],
            file.Cases.Select(
                each => (each.Study.Network.Buses.Count, each.Study.Sops?.Siting.MaxSize, each.Study.Objectives.Count)));
    }

    [Fact]
    public void Read_NamedSetsChangeKeysTogetherAndGiveSafeFolders()
    {
        StudyFile file = Read(Base + "  model:\n    ../../x: {}\n    '<B> CON': {switching: first, sops.max_units: 2}");

        Assert.Equal(["../../x", "<B> CON"], file.Cases.Select(each => each.Values[0]));
        Assert.Equal(["001-x", "002-b-con"], file.Cases.Select(each => each.Folder));
        Assert.Equal((Switching.First, 2), (file.Cases[1].Study.Switching, file.Cases[1].Study.Sops!.Siting.MaxUnits));
    }

    [Theory]
    [InlineData("name: [a, b]", "cannot vary")]
    [InlineData("sops.max_unit: [1]", "'sops.max_units'")]
    [InlineData("generators.c.max_kw: [1]", "names nothing")]
    [InlineData("switching: none", "list of values")]
    [InlineData("switching: []", "list of values")]
    [InlineData("switching: [none, none]", "twice")]
    [InlineData("sops: {max_units: [0, 1]}", "with a point")]
    [InlineData("sops.max_units: [1, -1]", "(with sops.max_units: -1)")]
    [InlineData("sops.max_units: [1]\n  sops: [null]", "would undo")]
    [InlineData("objectives: [[loss_kw, hosting_kw]]\n  search.method: [nsga2, dc-hss]", "takes one objective")]
    public void Read_RefusesBeforeAnythingRuns(string axes, string message)
    {
        Fault fault = Assert.Single(Faults($"{Base}  {axes}"));

        Assert.Equal($"line {6 + axes.Count('\n')}", fault.Place);
        Assert.Contains(message, fault.ToString());
    }

    [Fact]
    public void Read_RefusesTooManyStudies()
    {
        string values = $"[{string.Join(", ", Enumerable.Range(2, 40))}]";

        Assert.Contains(
            "1600 studies", Assert.Single(Faults(Base + $"  search.seed: {values}\n  search.population: {values}")).Cause);
    }
}
