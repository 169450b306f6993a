using System.Numerics;
using Headroom.Grid.Networks;
using Headroom.Numerics;

namespace Headroom.Formats.Networks.OpenDss;

/// <summary>
/// A voltage source. OpenDSS works its other figures out after each command, from the kind that was given last.
/// </summary>
internal sealed class DssSource
{
    /// <summary>A zero sequence of more times the positive would leave nothing of that in the digits of a matrix.</summary>
    private const double Unearthed = 1e8;

    private readonly DssElement element;
    private readonly Dictionary<string, double> given = new()
    {
        ["basekv"] = 115,
        ["basemva"] = 100,
        ["phases"] = 3,
        ["mvasc3"] = 2000,
        ["mvasc1"] = 2100,
        ["isc3"] = 0,
        ["isc1"] = 0,
        ["x1r1"] = 4,
        ["x0r0"] = 3,
    };

    /// <summary>By sequence: zero, positive, negative. The last two hold those that the script gives.</summary>
    private readonly Complex[] ohm = new Complex[3];
    private readonly Complex?[] perUnit = new Complex?[3];
    private readonly bool[] isGiven = new bool[3];

    /// <summary>The first letter of the kind that decides: MVA, current or impedance.</summary>
    private char decides = 'm';

    private DssSource(DssElement element)
    {
        this.element = element;
        WorkOut();
        foreach (IEnumerable<DssSetting> command in element.Commands())
        {
            foreach (DssSetting setting in command)
                Apply(setting);
            WorkOut();
        }
    }

    private double Kv => given["basekv"];

    private double BaseOhm => Kv * Kv / given["basemva"];

    public static string BusOf(DssElement element) => element.Last("bus1") is null ? "sourcebus" : DssTerminal.Of(element).Bus;

    /// <summary>Between lines, as it would be with three phases.</summary>
    public static double RatedKv(DssElement element) => element.Number("basekv", 115)
        * (element.Phases == 3 ? 1 : Math.Sqrt(3) / (element.Phases == 1 ? 1 : 2 * Phasors.At(180.0 / element.Phases).Imaginary));

    public static Source Balanced(DssElement element, int bus, double busKv)
    {
        DssSource source = new(element);
        Complex ohm = IsIdeal(element) ? 0 : source.ohm[1];
        return new(bus, element.Number("pu", 1) * source.Kv / busKv, ohm.Real, ohm.Imaginary)
        {
            AngleDegrees = element.Number("angle", 0),
        };
    }

    public static Source ByPhase(DssElement element, int bus, double busKv)
    {
        (int phases, double degrees) = (element.Phases, element.Number("angle", 0));
        double turn = element.Word("sequence") switch { ['n', ..] => 360.0 / phases, ['z', ..] => 0, _ => -360.0 / phases };
        return new(bus, element.Number("pu", 1) * RatedKv(element) / busKv)
        {
            AngleDegrees = degrees,
            Wiring = new(
                DssTerminal.Of(element).Nodes(phases, phases),
                [.. Enumerable.Range(0, phases).Select(at => Phasors.At(degrees + (at * turn)))],
                new DssSource(element).Matrix(phases)),
        };
    }

    /// <summary>With a negative sequence of its own, only three phases are coupled.</summary>
    public static ComplexMatrix FromSequences(int phases, Complex zero, Complex positive, Complex negative) =>
        positive == negative
        ? ComplexMatrix.FromSequences(phases, positive, zero)
        : Sequences.Phases(zero, positive, negative) is var three && phases == 3 ? three
        : new(phases, (row, column) => row == column ? three[0, 0] : 0);

    private static bool IsIdeal(DssElement element) => element.Word("model") is ['i', ..];

    private static Complex Behind(double kv, double mva, double xr) =>
        new Complex(1, xr) * kv * kv / mva / Math.Sqrt(1 + (xr * xr));

    private ComplexMatrix Matrix(int phases)
    {
        Complex ideal = BaseOhm * (element.Last("puzideal")?.Pair() ?? new(1e-6, 1e-3));
        Complex zero = Unearthed * ohm[1].Size() / ohm[0].Size() is < 1 and var share ? share * ohm[0] : ohm[0];
        ComplexMatrix matrix =
            IsIdeal(element) ? FromSequences(phases, ideal, ideal, ideal) : FromSequences(phases, zero, ohm[1], ohm[2]);
        if (!matrix.IsFinite && element.Last("mvasc1", "isc1", "mvasc3", "isc3") is { } strength)
            strength.Refuse(
                "leaves the source no impedance of the zero sequence", "Give the fault levels of one and of three phases");
        return matrix;
    }

    private void Apply(DssSetting setting)
    {
        if (given.ContainsKey(setting.Name))
            given[setting.Name] = setting.Number();
        int sequence = setting.Name is [.., var last] ? last - '0' : -1;
        switch (setting.Name)
        {
            case "mvasc3" or "mvasc1" or "isc3" or "isc1":
                decides = setting.Name[0];
                return;
            case "r1" or "r0":
                ohm[sequence] = new(setting.Number(), ohm[sequence].Imaginary);
                ohm[2] = sequence == 1 ? new(ohm[1].Real, ohm[2].Imaginary) : ohm[2];
                break;
            case "x1" or "x0":
                ohm[sequence] = new(ohm[sequence].Real, setting.Number());
                ohm[2] = sequence == 1 ? new(ohm[2].Real, ohm[1].Imaginary) : ohm[2];
                break;
            case "z0" or "z1" or "z2":
                (ohm[sequence], isGiven[sequence]) = (setting.Pair(), true);
                for (int other = 0; other < ohm.Length && sequence == 1; other++)
                    ohm[other] = isGiven[other] ? ohm[other] : ohm[1];
                break;
            case "puz0" or "puz1" or "puz2":
                perUnit[sequence] = setting.Pair();
                break;
            default:
                return;
        }
        decides = 'z';
    }

    private void WorkOut()
    {
        double root3 = Math.Sqrt(3), factor = given["phases"] == 1 ? 1 : root3;
        if (decides == 'z')
        {
            for (int sequence = 0; sequence < ohm.Length && perUnit[1] is { } positive; sequence++)
                ohm[sequence] = BaseOhm * (perUnit[sequence] ?? positive);
            if (factor == 1)
                Array.Fill(ohm, ohm[1]);
            (given["mvasc3"], given["mvasc1"]) = (Kv * Kv / ohm[1].Size(), 3 * Kv * Kv / ((2 * ohm[1]) + ohm[0]).Size());
        }
        else
        {
            if (decides == 'i')
                (given["mvasc3"], given["mvasc1"]) = (root3 * Kv * given["isc3"] / 1000, factor * Kv * given["isc1"] / 1000);
            ohm[1] = ohm[2] = Behind(Kv, given["mvasc3"], given["x1r1"]);

            // The zero sequence lies in a known direction, so far that the loop of a fault to earth has its size.
            Complex direction = new(1, given["x0r0"]);
            double loopOhm = 3 * Kv * Kv / given["mvasc1"], along = 2 * (ohm[1] * Complex.Conjugate(direction)).Real;
            double root = Math.Sqrt((along * along) - (direction.Norm() * ((4 * ohm[1].Norm()) - (loopOhm * loopOhm))));
            ohm[0] = direction * (root - along) / direction.Norm();
        }
        (given["isc3"], given["isc1"]) = (1000 * given["mvasc3"] / (root3 * Kv), 1000 * given["mvasc1"] / (factor * Kv));
    }
}
