using System.Numerics;
using Headroom.Numerics;

namespace Headroom.Formats.Networks.OpenDss;

/// <summary>The admittance of a capacitor, a reactor or a fault.</summary>
internal sealed class DssReactance
{
    private const int MaxSteps = 1000;

    /// <summary>
    /// A reactor in series with a capacitor has this much reactance to each ohm of resistance, unless that is given.
    /// </summary>
    private const double Quality = 1000;

    private readonly DssElement element;
    private readonly int phases;
    private readonly double radians, legKv;

    public DssReactance(DssElement element, double frequencyHz)
    {
        (this.element, phases, radians) = (element, element.Phases, 2 * Math.PI * frequencyHz);
        legKv = DssTerminal.LegKv(element.Number("kv", 12.47), phases, element.IsDelta);
        if (element.Kind == "capacitor")
            (Steps, StepsIn) = CapacitorSteps();
        else
            (Steps, StepsIn) = ([element.Kind == "fault" ? FaultSiemens() : ReactorSiemens()], 1);
        Complex each = Steps.Take(StepsIn).Aggregate(Complex.Zero, (sum, step) => sum + step);
        ComplexMatrix? coupled = Coupled();
        (IsCoupled, Siemens) = (coupled is not null, coupled ?? new(phases, (row, column) => row == column ? each : 0));
    }

    /// <summary>Across each leg, those that are closed first. They mean nothing where the legs are coupled.</summary>
    public Complex[] Steps { get; }

    public int StepsIn { get; }

    public bool IsCoupled { get; }

    /// <summary>The currents in its legs by their voltages.</summary>
    public ComplexMatrix Siemens { get; }

    /// <summary>Of all its steps, at its rated voltage.</summary>
    public double Kvar => 1000 * phases * legKv * legKv * Steps.Sum(step => step.Imaginary);

    /// <summary>Across a leg, in a balanced circuit.</summary>
    public Complex Positive => IsCoupled && phases == 3 ? Sequences.Of(Siemens, 1) : Siemens[0, 0];

    /// <summary>Whether one size for each phase says all.</summary>
    public static bool IsPlain(DssElement element) =>
        element.Last("cmatrix", "rmatrix", "xmatrix", "rp", "harm", "xl")?.Numbers().All(value => value == 0) ?? true;

    private Complex FaultSiemens() => element.Number("r", 0) is not 0 and var ohm ? 1 / ohm : 1e4;

    private Complex ReactorSiemens()
    {
        double r = element.Last("r", "z") is { } own ? own.Name == "r" ? own.Number() : own.Pair().Real : 0;
        DssSetting? size = element.Last("kvar", "x", "z", "lmh");
        double x = size?.Name switch
        {
            "x" => size.Number(),
            "z" => size.Pair().Imaginary,
            "lmh" => radians * size.Number() / 1000,
            _ => 1000 * phases * legKv * legKv / (size?.Number() ?? 100),
        };
        return new Complex(r, x).Inverse() + (element.Number("rp", 0) is not 0 and var parallel ? 1 / parallel : 0);
    }

    /// <summary>OpenDSS divides the kvar that it has when the steps are set, and then sizes all steps by the first.</summary>
    private (Complex[] Steps, int In) CapacitorSteps()
    {
        Dictionary<string, double[]> given = new()
        {
            ["kvar"] = [1200],
            ["cuf"] = [0],
            ["r"] = [0],
            ["xl"] = [0],
            ["harm"] = [0],
            ["states"] = [1],
        };
        (int count, bool byKvar) = (1, true);
        foreach (DssSetting setting in element.Settings)
        {
            byKvar = setting.Name == "kvar" || (byKvar && setting.Name != "cuf");
            if (given.ContainsKey(setting.Name))
                given[setting.Name] = setting.Numbers();
            if (setting.Name != "numsteps")
                continue;
            bool splits = count == 1;
            count = setting.Whole(1, MaxSteps);
            foreach (string name in splits ? given.Keys.ToArray() : [])
            {
                double factor = !byKvar ? 1 : name switch { "kvar" => 1.0 / count, "r" or "xl" => count, _ => 1 };
                given[name] = [.. Enumerable.Repeat(name == "states" ? 1 : factor * given[name].FirstOrDefault(), count)];
            }
        }
        if (byKvar && given["kvar"].Take(count).Distinct().Count() > 1)
            element.Settings[0].Draft.Assume(element.FullName, "all steps of these have the kvar of the first, as in OpenDSS");

        Complex Step(int at)
        {
            double Of(string name) => given[name].ElementAtOrDefault(at);
            double b = byKvar ? given["kvar"].FirstOrDefault() / (1000 * phases * legKv * legKv) : 1e-6 * radians * Of("cuf");
            double x = element.Last("xl", "harm")?.Name != "harm" ? Of("xl") : Of("harm") == 0
                ? 0
                : 1 / (b * Of("harm") * Of("harm"));

            // In a delta that impedance lies in the lines, which is three times as much in the legs.
            Complex series =
                new Complex(Of("r") != 0 ? Of("r") : Math.Abs(x) / Quality, x) * (element.IsDelta && phases == 3 ? 3 : 1);
            return b == 0 ? 0 : series == 0 ? new Complex(0, b) : (series + new Complex(0, -1 / b)).Inverse();
        }

        bool IsIn(int at) => at >= given["states"].Length || given["states"][at] == 1;
        Complex[] steps = [.. Enumerable.Range(0, count).OrderBy(at => !IsIn(at)).Select(Step)];
        if (element.IsDelta && count > 1)
        {
            element.Settings[0].Draft.Assume(
                element.FullName, "each step of these deltas adds all earlier steps again, as in OpenDSS",
                "Give each step a capacitor");
            for (int at = 1; at < count; at++)
                steps[at] += steps[at - 1];
        }
        return (steps, Enumerable.Range(0, count).Count(IsIn));
    }

    private ComplexMatrix? Coupled()
    {
        ComplexMatrix? Matrix(string property) => element.Last(property)?.Matrix(phases);
        ComplexMatrix none = new(phases, (_, _) => 0);
        DssSetting? size = element.Kind == "fault" ? element.Last("r", "gmatrix")
            : element.Last("kvar", "cuf", "cmatrix", "x", "z", "lmh", "z1", "rmatrix", "xmatrix");
        switch (size?.Name)
        {
            case "gmatrix":
                return Matrix("gmatrix");
            case "cmatrix":
                if (element.Last("r", "xl", "harm") is { } filter && filter.Numbers().Any(value => value != 0))
                    filter.Refuse("is not modelled beside a cmatrix", "Give the capacitor's kvar");
                return new Complex(0, 1e-6 * radians * StepsIn) * Matrix("cmatrix")!;
            case "rmatrix" or "xmatrix":
                (ComplexMatrix? r, ComplexMatrix? x) =
                    (Matrix("rmatrix"), Matrix("xmatrix") is { } own ? Complex.ImaginaryOne * own : null);
                return element.Says("parallel")
                    ? (r?.Inverse() ?? none) + (x?.Inverse() ?? none)
                    : ((r ?? none) + (x ?? none)).Inverse();
            case "z1":
                // OpenDSS couples only three phases, and leaves one phase a third of its impedance.
                Complex z1 = size.Pair(), z2 = element.Last("z2")?.Pair() ?? z1, z0 = element.Last("z0")?.Pair() ?? z1;
                return (phases == 3 ? DssSource.FromSequences(3, z0, z1, z2)
                    : new(phases, (row, column) => row != column ? 0 : (phases == 1 ? z1 : z0 + z1 + z2) / 3)).Inverse();
            default:
                return null;
        }
    }
}
