using Headroom.Model.Plans;
using Headroom.Model.Studies;

namespace Headroom.Planning.Candidates;

internal enum Build
{
    Generator,
    Sop,
    Bank,
}

/// <summary>One kind of unit that a search may place.</summary>
/// <param name="Build">What it is.</param>
/// <param name="Group">For a generator, its group.</param>
/// <param name="Siting">With only the sites that can really be used, in ascending order, and as many units as can stand.</param>
/// <param name="HasFreeSize">
/// Whether the search chooses sizes. Otherwise a unit is offered at its largest, and sized or trimmed below.
/// </param>
internal sealed record UnitChoice(Build Build, int Group, Siting Siting, bool HasFreeSize)
{
    public int[] Sites { get; } = [.. Siting.Sites];

    public double Smallest { get; } = Siting.Smallest();

    public double Largest { get; } = Siting.Floor(Siting.MaxSize);

    public bool Allows(int site) => Array.BinarySearch(Sites, site) >= 0;

    /// <summary>Whether a unit of this kind and one of another cannot share a site.</summary>
    public bool Competes(UnitChoice other) => Build == other.Build;

    /// <summary>The allowed size nearest to one that is wished for.</summary>
    public double Snap(double size) => Math.Max(Smallest, Math.Min(Largest, Siting.Floor(size + (Siting.Grain() / 2))));
}

/// <summary>The sizes that a siting allows.</summary>
internal static class SitingSizes
{
    /// <summary>Its step, or a watt where any size is allowed, so that plans read well.</summary>
    public static double Grain(this Siting siting) => siting.Step ?? 0.001;

    public static double Floor(this Siting siting, double size) =>
        Math.Round(Math.Floor((size / siting.Grain()) + 1e-6) * siting.Grain(), 9);

    public static double Ceiling(this Siting siting, double size) => 0 - siting.Floor(-size);

    /// <summary>Of a unit that is built.</summary>
    public static double Smallest(this Siting siting) => Math.Max(siting.Grain(), siting.Ceiling(siting.MinSize));
}
