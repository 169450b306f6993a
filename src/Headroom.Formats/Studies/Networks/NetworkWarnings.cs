using Headroom.Formats.Inputs;
using Headroom.Grid.Networks;
using static Headroom.Model.Wording.Words;

namespace Headroom.Formats.Studies.Networks;

/// <summary>What a network's file says that a calculation leaves aside, though a study could use it.</summary>
internal static class NetworkWarnings
{
    /// <param name="network">As it is calculated.</param>
    /// <param name="file">As the user named it.</param>
    public static IEnumerable<Fault> Of(Network network, string file) => In(file, [.. IdleGeneration(network), .. Taps(network)]);

    /// <inheritdoc cref="Of(Network, string)"/>
    public static IEnumerable<Fault> Of(Study study, string file) =>
        Of(study.Network, file).Concat(In(file, [.. ConstantGeneration(study), .. TighterBands(study)]));

    private static IEnumerable<Fault> In(string file, (string Cause, string Remedy)[] warnings) =>
        warnings.Select(warning => new Fault(file, "", warning.Cause, warning.Remedy));

    private static IEnumerable<(string, string)> IdleGeneration(Network network)
    {
        ExistingGenerator[] idle =
            [.. network.Generators.Where(each => each is { HasPower: false, Unscaled: not (null or (0, 0)) })];
        if (idle.Length > 0)
            yield return (
                $"{Size(idle.Sum(each => each.Unscaled!.Value.PKw))} of existing generation is left out, "
                    + $"since its scaling is 0: {Sites(network, idle)}",
                "To count it, give a study 'existing_generators: [{buses: all, profile: pv, scale: 1}]'");
    }

    private static IEnumerable<(string, string)> ConstantGeneration(Study study)
    {
        ScenarioTable table = study.Scenarios.Table;
        ExistingGenerator[] running = [.. study.Network.Generators.Where(each => each.HasPower)];
        if (table.Count > 1 && running.Where(each => each.Profile is null).ToArray() is [_, ..] constant)
            yield return (
                $"{Size(constant.Sum(each => each.PKw))} of existing generation follows no profile, "
                    + $"so it runs at that power in every scenario, by night too: {Sites(study.Network, constant)}",
                "Give it one with 'existing_generators: [{buses: all, profile: pv}]'");
        if (table.Profiles.Count == 0 && table.Count == 1 && running.Where(each => each.Profile is not null)
            .ToArray() is [_, ..] full)
            yield return (
                $"{Size(full.Sum(each => each.PKw))} of existing generation runs at full power, "
                    + $"since the study has no series for its profile: {Sites(study.Network, full)}",
                "Give scenarios.series");
    }

    private static IEnumerable<(string, string)> Taps(Network network)
    {
        Branch[] tapped = [.. network.Branches.SelectMany(branch => branch.TapUnits())
            .Where(unit => unit is { Taps.Positions.Count: > 1, InService: true })];
        (string Names, int Count) Those(Func<TapChanger, bool> applies) =>
            tapped.Where(unit => applies(unit.Taps!)).SelectMany(unit => unit.Members(), (_, member) => member.Line.Id).ToArray()
                is var ids ? (List(ids), ids.Length) : default;
        const string Effect = "which can change voltages and capacities severalfold";
        if (Those(taps => taps.Regulator is { Acts: false }) is (var held, > 0 and var count))
            yield return (
                $"the file's regulators do not act, so the taps of {Count(count, "transformer")} are held fixed, "
                    + $"{Effect}: {held}",
                "To let them act, give a study 'controls: on', or a command --controls on");
        if (Those(taps => taps.Regulator is null) is (var free, > 0 and var others))
            yield return (
                $"the taps of {Count(others, "transformer")} that could regulate are held fixed, {Effect}: {free}",
                "Where they move on load, list them under a study's 'regulators'");
        if (network.Shunts.Where(shunt => shunt.Control is { Acts: false }).Select(shunt => shunt.Id).ToArray() is [_, ..] banks)
            yield return (
                $"the file's capacitor controls do not act, so {Count(banks.Length, "capacitor")} stay as written: {List(banks)}",
                "To let them act, give a study 'controls: on', or a command --controls on");
        if (Those(Hunts) is (var hunting, > 0))
            yield return (
                $"a regulator's band is narrower than its tap's step, so it may come to rest just outside the band: {hunting}",
                "Widen the band");
    }

    private static bool Hunts(TapChanger taps) => taps is { IsRegulated: true, Regulator: { } regulator }
        && regulator.MaxPu - regulator.MinPu < taps.Positions.Zip(
            taps.Positions.Skip(1), (a, b) => Math.Abs(1 - (a.Ratio / b.Ratio))).Min();

    private static IEnumerable<(string, string)> TighterBands(Study study)
    {
        (double? lowest, double? highest) = (study.Limits.MinVoltagePu, study.Limits.MaxVoltagePu);
        Bus[] tighter = [.. study.Network.LimitedBuses().Where(bus => bus.MinPu > lowest || bus.MaxPu < highest)];
        if (tighter.Length == 0)
            yield break;
        string?[] ends =
        [
            tighter.Max(bus => bus.MinPu) is { } floor && floor > lowest ? $"no less than {Exact(floor)} pu" : null,
            tighter.Min(bus => bus.MaxPu) is { } ceiling && ceiling < highest ? $"no more than {Exact(ceiling)} pu" : null,
        ];
        yield return (
            $"limits.voltage_pu of {Exact(lowest!.Value)} to {Exact(highest!.Value)} replaces a tighter band, "
                + $"of {List(ends.OfType<string>())}, at {Count(tighter.Length, "bus")}: {List(tighter.Select(bus => bus.Id))}",
            "Leave limits.voltage_pu out to keep the file's bands");
    }

    private static string Size(double kw) => Math.Abs(kw) < 1000 ? Power(kw) : $"{Power(kw)} ({Number(kw)} kW)";

    private static string Sites(Network network, ExistingGenerator[] generators) =>
        $"{Count(generators.Length, "generator")}, at {(generators.DistinctBy(each => each.Bus).Count() > 1 ? "buses" : "bus")} "
        + List(generators.Select(each => network.Buses[each.Bus].Id).Distinct());
}
