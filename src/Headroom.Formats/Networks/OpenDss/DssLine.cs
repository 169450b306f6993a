using Headroom.Grid.Networks;

namespace Headroom.Formats.Networks.OpenDss;

/// <summary>The positive-sequence figures of a line or a line code, per length, starting from OpenDSS's defaults.</summary>
internal sealed record DssLine(double BaseHz)
{
    /// <summary>Matrix entries that differ by less than this share are equal but for rounding.</summary>
    private const double Rounding = 1e-3;

    public double Phases { get; private init; } = 3;

    public bool IsSwitch { get; private init; }

    /// <summary>Whether a matrix has unequal phases, so that the line counts as if it were transposed.</summary>
    public bool IsUneven { get; private init; }

    private double R { get; init; } = 0.058;

    private double X { get; init; } = 0.1206;

    private double Nanofarads { get; init; } = 3.4;

    private double? NormalA { get; init; }

    private double Length { get; init; } = 1;

    /// <summary>The unit of the length, and that which the impedances are per; null where none is given.</summary>
    private (double? Length, double? Impedance) Metres { get; init; }

    /// <summary>The unit that the line itself, or else its code, names. It outlasts an impedance that is given later.</summary>
    private (double? Own, double? OfCode) NamedMetres { get; init; }

    public static DssLine Of(DssElement element, double frequencyHz) =>
        element.Settings.Aggregate(new DssLine(frequencyHz), (line, setting) =>
        setting.Code is { } code ? line.WithCode(Of(code, frequencyHz)) : line.With(setting, isCode: element.Kind == "linecode"));

    public Branch Fill(Branch branch, double frequencyHz)
    {
        double length = Length * (Metres.Length / Metres.Impedance ?? 1);
        return branch with
        {
            ROhm = R * length,
            XOhm = X * length * frequencyHz / BaseHz,
            BUs = 2e-3 * Math.PI * frequencyHz * Nanofarads * length,
            LengthKm = IsSwitch ? null : Length * (NamedMetres.Own ?? NamedMetres.OfCode) / 1000,
            MaxA = NormalA is 0 ? null : NormalA,
        };
    }

    private static double? Unit(DssSetting setting) => setting.Value.ToLowerInvariant() switch
    {
        ['n', 'o', ..] => null,
        ['m', 'i', ..] => 1609.344,
        ['k', 'f', ..] => 304.8,
        ['k', 'm', ..] => 1000,
        "m" or ['m', 'e', ..] => 1,
        ['f', 't', ..] => 0.3048,
        ['i', 'n', ..] => 0.0254,
        ['c', 'm', ..] => 0.01,
        ['m', 'm', ..] => 0.001,
        _ => setting.Refuse("is not a unit of length", "Give none, mi, kft, km, m, ft, in, cm or mm"),
    };

    private DssLine WithCode(DssLine code) => code with
    {
        Length = Length,
        IsSwitch = IsSwitch,
        Metres = (Metres.Length, code.Metres.Length),
        NamedMetres = (NamedMetres.Own, code.NamedMetres.Own),
    };

    private DssLine With(DssSetting setting, bool isCode)
    {
        // An impedance of a line's own is per unit of its length, whatever unit was named before.
        DssLine own = isCode ? this : this with { Metres = default };
        return setting.Name switch
        {
            "phases" or "nphases" => this with { Phases = setting.Number() },
            "length" => this with { Length = setting.Number() },
            "units" when Unit(setting) is var unit => this with
            {
                Metres = (unit, Metres.Impedance ?? Metres.Length),
                NamedMetres = (unit, NamedMetres.OfCode),
            },
            "normamps" => this with { NormalA = setting.Number() },
            "basefreq" => this with { BaseHz = setting.Number() },
            "r1" => own with { R = setting.Number() },
            "x1" => own with { X = setting.Number() },
            "c1" => own with { Nanofarads = setting.Number() },
            "b1" => own with { Nanofarads = setting.Number() / (2e-3 * Math.PI * BaseHz) },
            "r0" or "x0" or "c0" or "b0" => own,
            "rmatrix" when Sequence(setting) is var (r, uneven) => own with { R = r, IsUneven = uneven },
            "xmatrix" when Sequence(setting) is var (x, uneven) => own with { X = x, IsUneven = uneven },
            "cmatrix" when Sequence(setting) is var (c, uneven) => own with { Nanofarads = c, IsUneven = uneven },
            "switch" when setting.IsYes => own with { IsSwitch = true, R = 1, X = 1, Nanofarads = 1.1, Length = 0.001 },
            "geometry" or "spacing" => this with
            {
                R = setting.Refuse("gives a line by its conductors, which Headroom does not compute", "Give r1, x1 and c1"),
            },
            _ => this,
        };
    }

    /// <summary>The mean self term less the mean mutual term, of a full matrix or its lower triangle.</summary>
    private (double Value, bool Uneven) Sequence(DssSetting matrix)
    {
        double[] cells = matrix.Numbers();
        if (Phases != 3 || cells.Length is not (6 or 9))
            return (
                Phases != 3
                    ? cells.FirstOrDefault()
                    : matrix.Refuse("is not a matrix of three phases", "Give its lower triangle, row by row"),
                false);
        (double[] self, double[] mutual) = cells.Length == 6
            ? (new[] { cells[0], cells[2], cells[5] }, new[] { cells[1], cells[3], cells[4] })
            : ([cells[0], cells[4], cells[8]], [cells[3], cells[6], cells[7]]);
        double spread = Math.Max(self.Max() - self.Min(), mutual.Max() - mutual.Min());
        return (self.Average() - mutual.Average(), IsUneven || spread > Rounding * self.Max());
    }
}
