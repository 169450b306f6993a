// An arc's ratings at its terminals. A terminal's squared current i and voltage t are linear in the arc's l, P, Q and w.
// A rating of current bounds i, and one of power the product i t. The relaxation takes the chord of that hyperbola.

using Headroom.Grid.Topologies;

namespace Headroom.Exact.Models;

internal static class TerminalRatings
{
    /// <summary>Adds the rows, and gives the arc's rated current.</summary>
    public static Variable Add(
        StudyModel whole, ScenarioRanges ranges, Arc arc, string name, (Variable L, Variable P, Variable Q, Variable W) flow)
    {
        (Formulation model, double baseKva) = (whole.Formulation, whole.BaseKva);
        Sum Of(NodeForm form) =>
            (form.L * baseKva * baseKva * flow.L) + (form.P * baseKva * flow.P) + (form.Q * baseKva * flow.Q) + (form.V * flow.W);
        Variable rated = model.Continuous($"rated_{name}", 0, 1 / (baseKva * baseKva * arc.InverseRating2));
        model.AtMost(rated, rated.Highest * arc.Used);
        foreach ((int index, Gauge gauge) in arc.Gauges!.Index())
        {
            (Sum current2, (double lowest, double highest)) =
                (1 / (baseKva * baseKva) * Of(gauge.Current2), ranges.Voltage2(gauge.Bus));
            model.AtMost(Math.Max(gauge.OfCurrent, gauge.OfPower * lowest) * current2, rated);
            if (gauge.OfPower == 0)
                continue;
            double most = rated.Highest / gauge.OfPower;
            model.AtMost((lowest * highest * current2) + (most * Of(gauge.Voltage2)), most * (lowest + highest) * arc.Used);
            if (!whole.IsAc)
                continue;
            Variable i = model.Continuous($"i{index}_{name}", 0, most / lowest), t =
                model.Continuous($"t{index}_{name}", 0, highest);
            Variable power2 = model.Continuous($"s{index}_{name}", 0, most);
            model.Equal(i, current2);
            model.Equal(t, Of(gauge.Voltage2));
            model.Quadratic(power2, new Product(-1, i, t));
            model.AtMost(gauge.OfPower * power2, rated);
        }
        return rated;
    }
}
