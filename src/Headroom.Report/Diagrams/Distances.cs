using Headroom.Grid.Networks;
using Headroom.Report.Pages;

namespace Headroom.Report.Diagrams;

/// <summary>How long each branch is on a voltage profile.</summary>
/// <param name="Title">Of the axis, with its unit.</param>
/// <param name="Lengths">By branch.</param>
/// <param name="IsElectrical">Whether impedances stand in for lengths, which some line lacks.</param>
internal sealed record Distances(string Title, PackedNumbers Lengths, bool IsElectrical)
{
    /// <summary>A branch of less impedance is a switch or a busbar, and needs no length.</summary>
    private const double SwitchOhm = 0.002;

    private const double FewShare = 0.05;

    public static Distances Of(Network network)
    {
        static double Ohm(Branch branch) => Math.Sqrt((branch.ROhm * branch.ROhm) + (branch.XOhm * branch.XOhm));

        // Among three-phase lines that have lengths, one with none is a series reactor or capacitor.
        bool hasLengths = network.HasPhases && FewShare * network.Branches.Count
            > network.Branches.Count(branch => branch is { LengthKm: null, IsTransformer: false });
        double? Km(Branch branch) =>
            branch.Members()[0].Line.LengthKm ?? (hasLengths || branch.IsTransformer || Ohm(branch) < SwitchOhm ? 0 : null);
        double?[] lengthsKm = [.. network.Branches.Select(Km)];
        if (lengthsKm.All(km => km is not null) && lengthsKm.Any(km => km > 0))
            return new Distances("Distance from the source (km)", PackedNumbers.Of(lengthsKm, 10_000), IsElectrical: false);

        // Ohms compare only at one voltage, so all are referred to the commonest.
        double kv = network.Buses.CountBy(bus => bus.Kv).MaxBy(level => level.Value).Key;
        double? Referred(Branch branch) => Ohm(branch) * kv * kv / (network.Buses[branch.To].Kv * network.Buses[branch.To].Kv);
        return new Distances(
            $"Electrical distance ({(network.HasVoltageBase ? $"Ω at {Words.Exact(kv)} kV" : "relative")})",
            PackedNumbers.Of(network.Branches.Select(Referred), 10_000), IsElectrical: true);
    }
}
