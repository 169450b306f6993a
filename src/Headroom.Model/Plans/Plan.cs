using Headroom.Grid.Networks;

namespace Headroom.Model.Plans;

/// <summary>What is decided once. Lists are in ascending order of their bus or branch, so equal plans compare equal.</summary>
/// <param name="Open">Every open branch, those with an SOP too.</param>
/// <param name="Generators">At most one on a bus.</param>
/// <param name="Sops">Each on an open branch.</param>
/// <param name="Capacitors">At most one on a bus.</param>
internal sealed record Plan(
    IReadOnlyList<int> Open,
    IReadOnlyList<GeneratorUnit> Generators,
    IReadOnlyList<Sop> Sops,
    IReadOnlyList<CapacitorBank> Capacitors)
{
    /// <summary>The network as given, with nothing built.</summary>
    public static Plan Bare(Network network) => new(network.OpenBranches(), [], [], []);

    public bool Equals(Plan? other) =>
        other is not null && Open.SequenceEqual(other.Open) && Generators.SequenceEqual(other.Generators)
        && Sops.SequenceEqual(other.Sops) && Capacitors.SequenceEqual(other.Capacitors);

    public override int GetHashCode() => HashCode.Combine(Hash(Open), Hash(Generators), Hash(Sops), Hash(Capacitors));

    private static int Hash<T>(IReadOnlyList<T> items) => items.Aggregate(0, HashCode.Combine);
}

/// <summary>A new generator of the study's group with the index <paramref name="Group"/>.</summary>
internal readonly record struct GeneratorUnit(int Group, int Bus, double Kw);

internal readonly record struct Sop(int Branch, double Kva);

internal readonly record struct CapacitorBank(int Bus, double Kvar);
