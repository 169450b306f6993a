using Headroom.Grid.Networks;
using Headroom.Model.Studies;

namespace Headroom.Formats.Tests.Studies;

/// <summary>
/// The keys for a network's own regulators, generators and bands, and the warnings where a study leaves them aside.
/// </summary>
public sealed class OwnEquipmentTests
{
    private const string Start = "network: net\nobjectives: [loss_kw]\n";

    /// <summary>T1 has a regulator that waits to be asked, T2 only a range of taps, and T3 neither.</summary>
    private static readonly (string, string)[] Files =
    [
        ("net/buses.csv",
            "bus,kv,p_kw,q_kvar,source_pu,max_pu\ns,110,0,0,1,\na,20,900,0,,1.03\nb,20,0,0,,\nc,20,0,0,,\nd,20,0,0,,\n"),
        ("net/branches.csv", "branch,from,to,r_ohm,x_ohm,state\nL,a,d,1,1,closed\n"),
        ("net/transformers.csv", "branch,from,to,rated_kva,uk_percent,copper_kw,tap_step_percent,tap_min,tap_max\n"
            + "T1,s,a,25000,12,100,1.5,-9,9\nT2,s,b,25000,12,100,1.5,-9,9\nT3,s,c,25000,12,100,,,\n"),
        ("net/regulators.csv", "branch,min_pu,max_pu,acts\nT1,0.99,1.01,no\n"),
        ("net/generators.csv", "bus,p_kw,unscaled_p_kw\na,0,1500\nd,0,700\nb,300,600\n"),
    ];

    [Theory]
    [InlineData("", "")]
    [InlineData("controls: on", "T1")]
    [InlineData("controls: off\nregulators: [{branches: [T2], hold_pu: 1.02, band_pu: 0.03}]", "T2")]
    [InlineData("regulators: [{branches: all, hold_pu: 1, band_pu: 0.02}]", "T1 T2")]
    public void Regulators_ActAsTheStudySays_AndThoseHeldFixedAreNamed(string keys, string acting)
    {
        Study study = Read(keys);
        string held = string.Concat(study.Warnings.Where(warning => warning.Contains("held fixed", StringComparison.Ordinal)));

        Assert.Equal(acting, string.Join(' ', study.Network.RegulatedTaps().SelectMany(tap => tap.Ids)));
        Assert.All((string[])["T1", "T2"], id => Assert.NotEqual(acting.Contains(id), held.Contains(id)));
        Assert.DoesNotContain("T3", held);
    }

    [Fact]
    public void Regulator_TakesTheWholeWidthOfItsBand()
    {
        Network network = Read("regulators: [{branches: [T2], hold_pu: 1.02, band_pu: 0.03}]").Network;
        Regulator regulator = network.Branches[network.BranchesById()["T2"]].Taps!.Regulator!;

        Assert.Equal((1.005, 1.035), (Math.Round(regulator.MinPu, 9), Math.Round(regulator.MaxPu, 9)));
    }

    [Theory]
    [InlineData("regulators: [{branches: [L], hold_pu: 1, band_pu: 0.02}]", "is no transformer")]
    [InlineData("regulators: [{branches: [T3], hold_pu: 1, band_pu: 0.02}]", "has no range of taps")]
    [InlineData("existing_generators: [{buses: [c], scale: 1}]", "has no generator")]
    [InlineData("controls: on\nsearch: {method: exact}", "regulators that act")]
    public void WhatCannotBeDone_IsRefusedWithItsCause(string keys, string cause) =>
        Assert.Contains(cause, Assert.Single(StudyText.Faults(Start + keys, Files)).Cause);

    [Fact]
    public void ExistingGenerators_TakeTheStudysScaleInThePlaceOfTheFiles()
    {
        Study study = Read(
            "scenarios: {series: day.csv}\nexisting_generators: [{profile: pv, scale: 1}, {buses: [d], scale: 0.5}]");

        Assert.Equal(
            [(1500.0, "pv"), (350, "pv"), (600, "pv")], study.Network.Generators.Select(each => (each.PKw, each.Profile!)));
        Assert.DoesNotContain(study.Warnings, warning => warning.Contains("existing generation", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("", "2.2 MW (2,200 kW) of existing generation is left out")]
    [InlineData("scenarios: {series: day.csv}", "300 kW of existing generation follows no profile")]
    [InlineData("existing_generators: [{profile: pv}]", "300 kW of existing generation runs at full power")]
    [InlineData("limits: {voltage_pu: [0.95, 1.05]}", "replaces a tighter band, of no more than 1.03 pu, at 1 bus: a")]
    [InlineData("regulators: [{branches: [T2], hold_pu: 1, band_pu: 0.005}]", "narrower than its tap's step")]
    public void WhatIsLeftAside_IsNamedWithItsSize(string keys, string words) =>
        Assert.Single(Read(keys).Warnings, warning => warning.Contains(words, StringComparison.Ordinal));

    [Fact]
    public void StudysBand_ThatIsTighterThanTheFiles_NeedsNoWarning() => Assert.DoesNotContain(
        Read("limits: {voltage_pu: [0.98, 1.02]}").Warnings, warning => warning.Contains("band", StringComparison.Ordinal));

    private static Study Read(string keys) => StudyText.One(Start + keys, Files);
}
