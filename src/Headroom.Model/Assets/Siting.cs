namespace Headroom.Model.Assets;

/// <summary>Where units of an asset may stand, how many, and how large, in its kind's unit of size.</summary>
/// <param name="Sites">Distinct buses or branches. Equipment that is there already stands at each of them.</param>
/// <param name="MaxUnits">At most the number of sites.</param>
/// <param name="MaxSize">Of one unit.</param>
internal sealed record Siting(IReadOnlyList<int> Sites, int MaxUnits = 0, double MaxSize = 0)
{
    public int MinUnits { get; init; }

    /// <summary>Of a unit that is built.</summary>
    public double MinSize { get; init; }

    /// <summary>Null allows any size.</summary>
    public double? Step { get; init; }

    /// <summary>Its step, or a watt where any size is allowed, so that plans read well.</summary>
    public double Resolution => Step ?? 0.001;

    /// <summary>The least size on its grain that a built unit may have.</summary>
    public double Smallest => Math.Max(Resolution, Ceiling(MinSize));

    /// <summary>The allowed size at or below a multiple of another, or else the smallest.</summary>
    public double Scaled(double size, double scale) => Math.Max(Smallest, Floor(Math.Min(MaxSize, scale * size)));

    /// <summary>The allowed size nearest to one that is wished for.</summary>
    public double Snap(double size) => Math.Max(Smallest, Math.Min(Floor(MaxSize), Floor(size + (Resolution / 2))));

    public double Floor(double size) => Math.Round(Math.Floor((size / Resolution) + 1e-6) * Resolution, 9);

    public double Ceiling(double size) => 0 - Floor(-size);

    public bool IsOffStep(double size) => Step is { } step && Math.Abs((size / step) - Math.Round(size / step)) > 1e-6;
}
