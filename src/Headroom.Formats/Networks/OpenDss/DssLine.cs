using System.Numerics;
using Headroom.Grid.Networks;
using Headroom.Numerics;

namespace Headroom.Formats.Networks.OpenDss;

/// <summary>The figures of a line or a line code, per length, starting from OpenDSS's defaults.</summary>
internal sealed record DssLine(double BaseHz)
{
    /// <summary>Matrix entries that differ by less than this share are equal but for rounding.</summary>
    private const double Rounding = 1e-3;

    public int Phases => Matrices.Phases;

    public bool IsSwitch { get; private init; }

    /// <summary>Whether its phases differ, or it is given by its conductors.</summary>
    public bool IsUneven => HasUnevenMatrix || Layout is not null;

    /// <summary>The geometry or spacing that gives it, if no impedance came later.</summary>
    public DssSetting? Layout { get; private init; }

    private DssMatrices Matrices { get; init; } = new();

    private bool HasUnevenMatrix { get; init; }

    /// <summary>Of the positive sequence, each as it was last given.</summary>
    private double R { get; init; } = DssMatrices.Usual.Z1.Real;

    private double X { get; init; } = DssMatrices.Usual.Z1.Imaginary;

    private double Nanofarads { get; init; } = DssMatrices.Usual.C1;

    private double? NormalA { get; init; }

    private double Length { get; init; } = 1;

    /// <summary>The unit of the length, and that which the impedances are per; null where none is given.</summary>
    private (double? Length, double? Impedance) Metres { get; init; }

    /// <summary>The unit that the line itself, or else its code, names. It outlasts an impedance that is given later.</summary>
    private (double? Own, double? OfCode) NamedMetres { get; init; }

    /// <summary>In the unit that the impedances are per.</summary>
    private double Span => Length * (Metres.Length / Metres.Impedance ?? 1);

    public static DssLine Of(DssElement element, double frequencyHz, Func<DssElement, DssLine> codeOf)
    {
        (DssLine line, bool isCode) = (new(frequencyHz), element.Kind == "linecode");
        foreach (IEnumerable<DssSetting> command in element.Commands())
        {
            foreach (DssSetting setting in command)
            {
                line = setting.Code is { } code ? line.WithCode(codeOf(code))
                    : (line with { Matrices = line.Matrices.With(setting, isCode, line.BaseHz) }).With(setting, isCode);
            }
            line = isCode ? line with { Matrices = line.Matrices.AtEndOfCommand() } : line;
        }
        return line;
    }

    /// <summary>Gives a branch its length and rating, which is that of its conductors if it has none of its own.</summary>
    public Branch Describe(Branch branch, double? conductorsA = null) => branch with
    {
        LengthKm = IsSwitch
            ? null
            : Length * (Layout is null ? NamedMetres.Own ?? NamedMetres.OfCode : Metres.Length ?? 1) / 1000,
        MaxA = (NormalA ?? conductorsA) is not 0 and var amperes ? amperes : null,
    };

    public Branch Balanced(Branch branch, double frequencyHz) => Describe(branch) with
    {
        ROhm = R * Span,
        XOhm = X * Span * frequencyHz / BaseHz,
        BUs = 2e-3 * Math.PI * frequencyHz * Nanofarads * Span,
    };

    /// <summary>Over its whole length.</summary>
    public (ComplexMatrix Ohm, ComplexMatrix Microsiemens) Whole(double frequencyHz, LineConstants? conductors)
    {
        (ComplexMatrix ohm, ComplexMatrix nanofarads) =
            conductors is null ? Matrices.At(frequencyHz, BaseHz, Metres.Length) : (conductors.Ohm, conductors.Nanofarads);
        double span = conductors is null ? Span : Length * (Metres.Length ?? 1);
        return (span * ohm, new Complex(0, 2e-3 * Math.PI * frequencyHz * span) * nanofarads);
    }

    private DssLine WithCode(DssLine code) => code with
    {
        Matrices = Matrices.WithCode(code.Matrices),
        Length = Length,
        IsSwitch = IsSwitch,
        Metres = (Metres.Length, code.Metres.Length),
        NamedMetres = (NamedMetres.Own, code.NamedMetres.Own),
    };

    private DssLine With(DssSetting setting, bool isCode)
    {
        // An impedance of a line's own is per unit of its length, whatever unit was named before.
        DssLine Own() => isCode ? this : this with { Metres = default, Layout = null };
        return setting.Name switch
        {
            "length" => this with { Length = setting.Number() },
            "units" when setting.Metres() is var unit => this with
            {
                Metres = (unit, Metres.Impedance ?? Metres.Length),
                NamedMetres = (unit, NamedMetres.OfCode),
            },
            "normamps" => this with { NormalA = setting.Number() },
            "basefreq" => this with { BaseHz = setting.Number() },
            "r1" => Own() with { R = Matrices.Given.Z1.Real },
            "x1" => Own() with { X = Matrices.Given.Z1.Imaginary },
            "c1" or "b1" => Own() with { Nanofarads = Matrices.Given.C1 },
            "r0" or "x0" or "c0" or "b0" => Own(),
            "rmatrix" when Sequence(Matrices.R!) is var (r, uneven) => Own() with { R = r, HasUnevenMatrix = uneven },
            "xmatrix" when Sequence(Matrices.X!) is var (x, uneven) => Own() with { X = x, HasUnevenMatrix = uneven },
            "cmatrix" when Sequence(Matrices.C!) is var (c, uneven) => Own() with { Nanofarads = c, HasUnevenMatrix = uneven },
            "switch" when setting.IsYes => Own() with { IsSwitch = true, R = 1, X = 1, Nanofarads = 1.1, Length = 0.001 },
            "geometry" or "spacing" => this with { Layout = setting, NormalA = null },

            // OpenDSS copies the impedances and the length, but not their units.
            "like" when !isCode && Layout is null && setting.Draft.HasPhases => this with { Metres = default },
            _ => this,
        };
    }

    /// <summary>The mean self term less the mean mutual term.</summary>
    private (double Value, bool Uneven) Sequence(ComplexMatrix matrix)
    {
        if (matrix.Size != 3)
            return (matrix[0, 0].Real, false);
        double[] self = [matrix[0, 0].Real, matrix[1, 1].Real, matrix[2, 2].Real];
        double[] mutual = [matrix[1, 0].Real, matrix[2, 0].Real, matrix[2, 1].Real];
        double spread = Math.Max(self.Max() - self.Min(), mutual.Max() - mutual.Min());
        return (self.Average() - mutual.Average(), HasUnevenMatrix || spread > Rounding * self.Max());
    }
}
