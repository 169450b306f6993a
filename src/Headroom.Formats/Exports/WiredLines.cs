using System.Numerics;
using Headroom.Formats.Networks.Checking;
using Headroom.Grid.Networks;
using Headroom.Numerics;
using static Headroom.Formats.Exports.DssText;
using static Headroom.Formats.Exports.Spelling;

namespace Headroom.Formats.Exports;

/// <summary>The lines of a three-phase network in OpenDSS, and what a branch draws beyond what its element there can.</summary>
internal sealed class WiredLines(Network network, string[] buses, GroupedWarnings warnings)
{
    /// <summary>Of a matrix's own admittance, the reactance that gives it an inverse.</summary>
    private const double Regular = 1e-7;

    /// <summary>What a conductor with no impedance gets. With less, rounding keeps OpenDSS from converging.</summary>
    public static double LeastOhm(Bus bus) => Math.Max(1e-7, 1e-9 * bus.Kv * bus.Kv);

    /// <summary>The properties of its element.</summary>
    public string Of(Branch line, LineWiring pi)
    {
        double length = line.LengthKm is > 0 and var km ? km : 1, least = LeastOhm(network.Buses[line.To]);
        ComplexMatrix ohm = new(pi.Ohm.Size, (row, column) =>
            pi.Ohm[row, column] + new Complex(0, row == column && pi.Ohm[row, column].Size() < least / 2 ? least : 0));
        if (Enumerable.Range(0, ohm.Size).Any(row => Enumerable.Range(0, row)
            .Any(column => (ohm[row, column] - ohm[column, row]).Size() > 1e-9 * ohm[row, row].Size())))
            warnings.Add(line.Id, "a line's negative and positive sequence become their mean");
        string amperes = Number(network.RatingA(line) ?? 0);
        return $"phases={ohm.Size} bus1={Terminal(buses[line.From], pi.From)} bus2={Terminal(buses[line.To], pi.To)} "
            + $"rmatrix={Triangle(ohm, each => each.Real / length)} xmatrix={Triangle(ohm, each => each.Imaginary / length)} "
            + $"cmatrix={Triangle(pi.Microsiemens, each => each.Imaginary / (2e-3 * Math.PI * FrequencyHz * length))} "
            + $"length={Number(length)}{(line.LengthKm > 0 ? " units=km" : "")} normamps={amperes} emergamps={amperes}";
    }

    /// <summary>Its conductance, which an OpenDSS line has none of.</summary>
    public static IEnumerable<Leak> LeaksOf(Branch line, LineWiring pi)
    {
        ComplexMatrix half = new(pi.Ohm.Size, (row, column) => (line.Closed ? 0.5e-6 : 1e-6) * pi.Microsiemens[row, column].Real);
        return half.IsZero ? [] : [new(false, pi.From, half), new(true, pi.To, half)];
    }

    /// <summary>A reactor to the earth of the branch's other bus, so that OpenDSS counts its loss as the circuit's.</summary>
    public IEnumerable<string> Commands(Branch line, string name, IEnumerable<Leak> leaks)
    {
        foreach ((int at, (bool isAtTo, int[] nodes, ComplexMatrix siemens)) in leaks.Index())
        {
            if (!line.Closed && line.OpensAt != (isAtTo ? BranchEnds.From : BranchEnds.To))
                continue;
            warnings.Add(line.Id,
                "a line's conductance, and a zero sequence that windings alone do not give, become reactors beside them");
            double size = Enumerable.Range(0, siemens.Size).Max(own => siemens[own, own].Size());
            ComplexMatrix ohm = (siemens + new ComplexMatrix(
                siemens.Size, (row, column) => new(0, row == column ? -Regular * size : 0))).Inverse();
            (int own, int other) = isAtTo ? (line.To, line.From) : (line.From, line.To);
            yield return $"New Reactor.{name}-earth{at + 1} phases={nodes.Length} bus1={Terminal(buses[own], nodes)} "
                + $"bus2={Terminal(buses[other], new int[nodes.Length])} rmatrix={Triangle(ohm, each => each.Real)} "
                + $"xmatrix={Triangle(ohm, each => each.Imaginary)} normamps=0 emergamps=0";
        }
    }
}

/// <summary>An admittance from some nodes at one end of a branch to earth.</summary>
internal sealed record Leak(bool IsAtTo, int[] Nodes, ComplexMatrix Siemens);
