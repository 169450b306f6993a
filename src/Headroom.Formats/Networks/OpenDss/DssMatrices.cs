using System.Numerics;
using Headroom.Numerics;

namespace Headroom.Formats.Networks.OpenDss;

/// <summary>Impedances in ohms and capacitances in nanofarads, per length, of the positive and the zero sequence.</summary>
internal readonly record struct SequenceValues(Complex Z1, Complex Z0, double C1, double C0);

/// <summary>
/// The matrices of a line or line code. OpenDSS keeps sequence values beside them, and now and then builds them anew from those,
/// so the order of the settings decides which count.
/// </summary>
internal sealed record DssMatrices
{
    private const double MetresInKft = 304.8;

    /// <summary>Matrix entries that differ by less than this share are equal but for rounding.</summary>
    private const double Rounding = 1e-3;

    private static SequenceValues Usual { get; } = new(new(0.058, 0.1206), new(0.1784, 0.4047), 3.4, 1.6);

    public int Phases { get; private init; } = 3;

    /// <summary>Whether its phases differ.</summary>
    public bool IsUneven => !IsStale && ((ComplexMatrix?[])[R, X, C]).Any(matrix => matrix is not null && Differs(matrix));

    /// <summary>Whether matrices were given last, and do not count.</summary>
    public bool IsOverruled => IsStale && !IsBySequence;

    private SequenceValues Given { get; init; } = Usual;

    /// <summary>Null where it is that of the sequence values as they were when it was last built.</summary>
    private ComplexMatrix? R { get; init; }

    private ComplexMatrix? X { get; init; }

    private ComplexMatrix? C { get; init; }

    private SequenceValues Built { get; init; } = Usual;

    private bool IsBySequence { get; init; } = true;

    /// <summary>
    /// Whether a line has sequence values that are newer than its last build. They win, even over later matrices.
    /// </summary>
    private bool IsStale { get; init; }

    private bool HasOwnCapacitance { get; init; }

    /// <summary>The part of each impedance that is the earth's, which follows the frequency in its own way.</summary>
    private Complex EarthOhm { get; init; } = new(0.01805, 0.155081);

    private double EarthOhmMetres { get; init; } = 100;

    /// <summary>The conductor that a reduction takes out, from 1; null for the last.</summary>
    private int? Neutral { get; init; }

    public DssMatrices AtEndOfCommand() => IsBySequence ? Rebuilt(isCode: true) : this;

    public DssMatrices WithCode(DssMatrices code) => code.IsBySequence
        ? (code with { HasOwnCapacitance = HasOwnCapacitance }).Rebuilt(isCode: false)
        : code with { Given = Given, IsStale = IsStale, HasOwnCapacitance = HasOwnCapacitance };

    public DssMatrices With(DssSetting setting, bool isCode, double baseHz)
    {
        DssMatrices By(SequenceValues given) => this with
        {
            Given = given,
            IsBySequence = true,
            IsStale = !isCode,
            HasOwnCapacitance = HasOwnCapacitance || setting.Name[0] is 'c' or 'b',
        };
        double Nanofarads() => setting.Name[0] == 'c' ? setting.Number() : setting.Number() / (2e-3 * Math.PI * baseHz);
        return setting.Name switch
        {
            "phases" or "nphases" => WithPhases(setting, isCode),
            "r1" => By(Given with { Z1 = new(setting.Number(), Given.Z1.Imaginary) }),
            "x1" => By(Given with { Z1 = new(Given.Z1.Real, setting.Number()) }),
            "r0" => By(Given with { Z0 = new(setting.Number(), Given.Z0.Imaginary) }),
            "x0" => By(Given with { Z0 = new(Given.Z0.Real, setting.Number()) }),
            "c1" or "b1" => By(Given with { C1 = Nanofarads() }),
            "c0" or "b0" => By(Given with { C0 = Nanofarads() }),
            "switch" when setting.IsYes => By(new(new(1, 1), new(1, 1), 1.1, 1)),
            "rmatrix" => this with { R = setting.Matrix(Phases), IsBySequence = false },
            "xmatrix" => this with { X = setting.Matrix(Phases), IsBySequence = false },
            "cmatrix" => this with { C = setting.Matrix(Phases), IsBySequence = false, HasOwnCapacitance = true },
            "basefreq" when C is not null => this with { C = baseHz / setting.Number() * C },
            "rg" => this with { EarthOhm = new(setting.Number(), EarthOhm.Imaginary) },
            "xg" => this with { EarthOhm = new(EarthOhm.Real, setting.Number()) },
            "rho" => this with { EarthOhmMetres = setting.Number() },
            "neutral" => this with { Neutral = setting.Whole(0, int.MaxValue) },
            "kron" when setting.IsYes && !IsBySequence && Neutral != 0 => Reduced(setting),
            _ => this,
        };
    }

    /// <summary>Of a line whose length is in a unit of so many metres.</summary>
    public (ComplexMatrix Ohm, ComplexMatrix Nanofarads) At(double frequencyHz, double baseHz, double? metres)
    {
        double ratio = frequencyHz / baseHz;
        (ComplexMatrix ohm, ComplexMatrix nanofarads) = Fresh(metres).Both();
        if (ratio == 1)
            return (ohm, nanofarads);
        double depthM = EarthReturn.CarsonDepthM(EarthOhmMetres, baseHz);
        double lessX = EarthOhm.Imaginary * LibraryMath.Log(ratio) / (2 * LibraryMath.Log(depthM));
        return (
            new(Phases, (i, j) => new(ohm[i, j].Real + (EarthOhm.Real * (ratio - 1)), (ohm[i, j].Imaginary - lessX) * ratio)),
            nanofarads);
    }

    /// <summary>The positive sequence of the same, at its base frequency.</summary>
    public (Complex Ohm, double Nanofarads) Positive(double? metres)
    {
        DssMatrices own = Fresh(metres);
        return (
            new(PositiveOf(own.R) ?? own.Built.Z1.Real, PositiveOf(own.X) ?? own.Built.Z1.Imaginary),
            PositiveOf(own.C) ?? own.Built.C1);
    }

    private static double[] Self(ComplexMatrix matrix) => [matrix[0, 0].Real, matrix[1, 1].Real, matrix[2, 2].Real];

    private static double[] Mutual(ComplexMatrix matrix) => [matrix[1, 0].Real, matrix[2, 0].Real, matrix[2, 1].Real];

    private static double? PositiveOf(ComplexMatrix? matrix) =>
        matrix?.Size == 3 ? Self(matrix).Average() - Mutual(matrix).Average() : matrix?[0, 0].Real;

    private static bool Differs(ComplexMatrix matrix) => matrix.Size == 3 && (Self(matrix), Mutual(matrix)) is var (self, mutual)
        && Math.Max(self.Max() - self.Min(), mutual.Max() - mutual.Min()) > Rounding * self.Max();

    /// <summary>As OpenDSS builds a line before it solves.</summary>
    private DssMatrices Fresh(double? metres)
    {
        // The default capacitances are per 1,000 ft.
        double scale = HasOwnCapacitance ? 1 : metres / MetresInKft ?? 1;
        return !IsStale ? this
            : (this with { Given = Given with { C1 = scale * Given.C1, C0 = scale * Given.C0 } }).Rebuilt(isCode: false);
    }

    private (ComplexMatrix Ohm, ComplexMatrix Nanofarads) Both()
    {
        ComplexMatrix built = ComplexMatrix.FromSequences(Phases, Built.Z1, Built.Z0);
        return (
            new(Phases, (i, j) => new(R?[i, j].Real ?? built[i, j].Real, X?[i, j].Real ?? built[i, j].Imaginary)),
            C ?? ComplexMatrix.FromSequences(Phases, Built.C1, Built.C0));
    }

    /// <summary>A line of one phase has its positive sequence alone.</summary>
    private DssMatrices Rebuilt(bool isCode)
    {
        SequenceValues values = !isCode && Phases == 1 ? Given with { Z0 = Given.Z1, C0 = Given.C1 } : Given;
        return this with { Given = values, Built = values, R = null, X = null, C = null, IsStale = false };
    }

    private DssMatrices WithPhases(DssSetting setting, bool isCode)
    {
        int phases = setting.Whole(1, DssElement.MaxPhases);
        if (phases == Phases)
            return this with { IsBySequence = IsBySequence || isCode };
        if (isCode || IsBySequence)
            return (this with { Phases = phases, IsBySequence = true, Neutral = null }).Rebuilt(isCode);
        setting.Draft.Assume(
            $"{setting.Origin.File}, {setting.Origin.Place}", "a line keeps the phases of its matrices, as in OpenDSS, at");
        return this;
    }

    private DssMatrices Reduced(DssSetting setting)
    {
        int neutral = (Neutral ?? Phases) - 1;
        if (Phases == 1 || neutral >= Phases)
        {
            setting.Refuse("finds no neutral to take out", "Check nphases and neutral");
            return this;
        }
        (ComplexMatrix ohm, ComplexMatrix nanofarads) = Both();
        int[] order = [.. Enumerable.Range(0, Phases).OrderBy(at => at == neutral)];
        ComplexMatrix left = new ComplexMatrix(Phases, (i, j) => ohm[order[i], order[j]]).ReducedTo(Phases - 1);
        return this with
        {
            Phases = left.Size,
            Neutral = 0,
            R = new(left.Size, (i, j) => left[i, j].Real),
            X = new(left.Size, (i, j) => left[i, j].Imaginary),
            C = new(left.Size, (i, j) => nanofarads[order[i], order[j]]),
        };
    }
}
