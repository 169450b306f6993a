using System.Numerics;
using Headroom.Formats.Networks.Checking;
using Headroom.Grid.Networks;
using Headroom.Numerics;

namespace Headroom.Formats.Networks.OpenDss;

/// <summary>The figures of a line or a line code, per length, starting from OpenDSS's defaults.</summary>
internal sealed record DssLine(double BaseHz)
{
    public int Phases => Matrices.Phases;

    public bool IsSwitch { get; private init; }

    /// <summary>Whether its phases differ, or it is given by its conductors.</summary>
    public bool IsUneven => Matrices.IsUneven || Layout is not null;

    /// <summary>The geometry or spacing that gives it, if no impedance came later.</summary>
    public DssSetting? Layout { get; private init; }

    private DssMatrices Matrices { get; init; } = new();

    private double? NormalA { get; init; }

    private double Length { get; init; } = 1;

    /// <summary>The unit of the length, and that which the impedances are per; null where none is given.</summary>
    private (double? Length, double? Impedance) Metres { get; init; }

    /// <summary>The unit that the line itself, or else its code, names. It outlasts an impedance that is given later.</summary>
    private (double? Own, double? OfCode) NamedMetres { get; init; }

    /// <summary>Of a line that is like another, the unit that the impedances which it copied were per.</summary>
    private double? CopiedMetres { get; init; }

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
        if (element.Settings is [{ Draft: var draft }, ..])
            line.NameSurprises(element, draft);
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

    public Branch Balanced(Branch branch, double frequencyHz)
    {
        (Complex ohm, double nanofarads) = Matrices.Positive(Metres.Length);
        return Describe(branch) with
        {
            ROhm = ohm.Real * Span,
            XOhm = ohm.Imaginary * Span * frequencyHz / BaseHz,
            BUs = 2e-3 * Math.PI * frequencyHz * nanofarads * Span,
        };
    }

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
        DssLine Own() => isCode ? this : this with { Metres = default, CopiedMetres = null, Layout = null };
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
            "r1" or "x1" or "c1" or "b1" or "r0" or "x0" or "c0" or "b0" or "rmatrix" or "xmatrix" or "cmatrix" => Own(),
            "switch" when setting.IsYes => Own() with { IsSwitch = true, Length = 0.001 },
            "geometry" or "spacing" => this with { Layout = setting, CopiedMetres = null, NormalA = null },

            // OpenDSS copies the impedances and the length, but not their units.
            "like" when !isCode && Layout is null =>
                this with { Metres = default, CopiedMetres = Metres.Impedance ?? Metres.Length ?? CopiedMetres },
            _ => this,
        };
    }

    private void NameSurprises(DssElement element, NetworkDraft draft)
    {
        if (Matrices.IsOverruled && !IsSwitch && Layout is null)
            draft.Assume(
                element.FullName, "a line's matrices have no effect after its sequence values, as in OpenDSS", "Give one kind");
        if (NamedMetres.Own / CopiedMetres is { } meant && meant != (Metres.Length / Metres.Impedance ?? 1))
            draft.Assume(
                element.FullName, "'like' copies no units, as in OpenDSS, so these lengths count in the unit of the impedances",
                "Name the linecode again");
    }
}
