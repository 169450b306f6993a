// A relaxation can put a sliver of a generator on every bus, so that no active power flows at all. These rows price that.
// Either a bus has no unit, and its demand d enters by its branches; or it has one.
// The power F that enters by each branch, and its weight w, are split between the two cases (Balas's convex hull):
//
//   F = F0 + F1        w = w0 + w1        lP ≥ F0² / w0 + F1² / w1
//   Σ F0 ≥ d (1 - n)        w1 ≤ vmax n        n: the units on the bus
//
// Every whole solution meets them, with all of F and w in its own case.

using Headroom.Grid.Topologies;

namespace Headroom.Exact.Models;

internal static class SliverCuts
{
    public static void Add(StudyModel whole, ScenarioRanges ranges, IReadOnlyDictionary<Arc, ArcFlow> flows, string suffix)
    {
        (Formulation model, SwitchingModel switching) = (whole.Formulation, whole.Switching);
        foreach (int bus in switching.Buses.Where(whole.Siting.At.Contains))
        {
            double demand = ranges.LeastDrawn(bus);
            if (demand <= 0)
                continue;
            Sum units = Sum.Of(whole.Siting.At[bus].Select(site => site.Built)), entering = 0;
            foreach (Link link in switching.Grid.Links[bus].Where(link => switching.Along.Contains(link.Branch)))
            {
                Arc[] arcs = [.. switching.Along[link.Branch]];
                double most = arcs.Max(arc => ranges.Arcs[arc].MostPower), highest = arcs.Max(arc => flows[arc].W.Highest);
                double steepest = most / arcs.Min(arc => ranges.Voltage2(arc.To).Lowest);
                Cone Case(string name)
                {
                    name = $"{name}_{whole.Study.Network.BusName(bus)}_{whole.Study.Network.BranchName(link.Branch)}{suffix}";
                    model.Cones.Add(new Cone(
                        model.Continuous($"P{name}", -most, most),
                        model.Continuous($"l{name}", 0, most * steepest),
                        model.Continuous($"w{name}", 0, highest),
                        -steepest,
                        steepest));
                    return model.Cones[^1];
                }

                (Cone bare, Cone served) = (Case("bare"), Case("served"));
                model.Equal(bare.Root + served.Root, Sum.Of(arcs.Select(arc => (arc.From == link.Bus ? 1 : -1) * flows[arc].P)));
                model.Equal(bare.Scale + served.Scale, Sum.Of(arcs.Select(arc => flows[arc].W)));
                model.AtMost(bare.Square + served.Square, Sum.Of(arcs.Select(arc => flows[arc].SquareP)));
                model.AtMost(served.Scale, highest * units);
                entering += bare.Root;
            }
            model.AtMost(demand * (1 - units), entering);
        }
    }
}
