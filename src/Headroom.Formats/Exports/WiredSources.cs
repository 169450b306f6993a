using System.Numerics;
using Headroom.Formats.Networks;
using Headroom.Formats.Networks.Checking;
using Headroom.Grid.Networks;
using Headroom.Numerics;
using static Headroom.Formats.Exports.DssText;
using static Headroom.Formats.Exports.Spelling;

namespace Headroom.Formats.Exports;

/// <summary>A source of a three-phase network, as one or more of OpenDSS's.</summary>
internal static class WiredSources
{
    /// <summary>The properties of each.</summary>
    public static IEnumerable<string> Of(Source source, Bus bus, string busName, GroupedWarnings warnings)
    {
        (int[] nodes, Complex[] phasors, ComplexMatrix ohm) = source.Wiring!;
        Complex Least(Complex own) => own.Size() < WiredLines.LeastOhm(bus) ? new(0, WiredLines.LeastOhm(bus)) : own;
        string Head(int[] at, double kv) =>
            $"phases={at.Length} bus1={Terminal(busName, at.Select(each => nodes[each]))} basekv={Number(kv)} "
            + $"pu={Number(source.VoltagePu * phasors[at[0]].Size())} angle={Number(LibraryMath.Degrees(phasors[at[0]]))}";
        foreach (int[] order in nodes.Length == 3 ? (int[][])[[0, 1, 2], [0, 2, 1]] : [])
        {
            ComplexMatrix sorted = new(3, (row, column) => ohm[order[row], order[column]]);
            if (Sequences.AreApart(sorted) && order.Index()
                .All(at => (phasors[at.Item] - (phasors[0] * Phasors.At(-120 * at.Index))).Size() < 1e-9))
            {
                (string positive, string negative) = (Pair(Least(Sequences.Of(sorted, 1))), Pair(Least(Sequences.Of(sorted, 2))));
                return [$"{Head(order, bus.Kv)} z1={positive} z0={Pair(Least(Sequences.Of(sorted, 0)))} z2={negative}"];
            }
        }
        if (!new ComplexMatrix(ohm.Size, (row, column) => row == column ? 0 : ohm[row, column]).IsZero)
            warnings.Add(bus.Id, "a source whose phases differ becomes one for each, without their mutual impedance, at buses");
        return nodes.Select((_, at) => $"{Head([at], bus.Kv / Math.Sqrt(3))} z1={Pair(Least(ohm[at, at]))}");
    }
}
