namespace Headroom.Planning.Candidates;

/// <summary>
/// A change by which a chain has bettered its plan. What pays on one feeder hardly depends on the others, so it may pay in any
/// plan that has what it takes away. That lets one chain add up what many have found side by side.
/// </summary>
/// <param name="Before">What it takes away: units, and open branches.</param>
/// <param name="After">What it puts in their place.</param>
/// <param name="Gain">Relative.</param>
internal sealed record Improvement(Design Before, Design After, double Gain)
{
    public bool IsEmpty => Before.Open.Length + Before.Units.Length + After.Units.Length == 0;

    public static Improvement Between(Design before, Design after, double gain) =>
        new(Only(before, after), Only(after, before), gain);

    /// <summary>Null where the design lacks what it takes away, has no room, or would stay as it is.</summary>
    public Design? ApplyTo(Design design, SearchSpace space)
    {
        List<DesignUnit> units = [.. design.Units];
        if (!Array.TrueForAll(Before.Units, units.Remove))
            return null;
        foreach (DesignUnit unit in After.Units)
        {
            if (!space.HasRoom(units, unit.Asset, unit.Site))
                return null;
            units.Add(unit);
        }
        int[] open = [.. design.Open.Except(Before.Open).Union(After.Open).Order()];
        bool switches = space.HandsDownTopology && Before.Open.Length > 0 && Before.Open.All(design.Open.Contains)
            && open.Length == design.Open.Length && space.Reference.With(open)?.SuppliedBuses == space.Reference.SuppliedBuses;
        if (!switches && Before.Units.Length + After.Units.Length == 0)
            return null;
        return space.HandsDownTopology
            ? Design.Of(switches ? open : design.Open, units, design.HostingWeight)
            : Design.Of(space.Reference.Open, units, design.HostingWeight) with { MostChanges = design.MostChanges };
    }

    private static Design Only(Design design, Design other) =>
        new([.. design.Open.Except(other.Open)], [.. design.Units.Except(other.Units)], 0);
}
