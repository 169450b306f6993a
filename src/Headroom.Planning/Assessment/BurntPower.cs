using Headroom.Operation.Assets.Generators;
using Headroom.Operation.Devices;
using Headroom.Operation.Operators;

namespace Headroom.Planning.Assessment;

/// <summary>In the scenario where the new generators deliver most, the share of their last tenth that is lost.</summary>
internal readonly record struct MarginalLoss(double DeliveredKw, double Percent);

/// <summary>
/// Watches a plan's operation go by for the scenario of most output, and operates that again with smaller units.
/// </summary>
internal sealed class BurntPower(PlanOperator planOperator)
{
    /// <summary>Above this marginal loss, a plan hosts by burning power.</summary>
    public const double BurningPercent = 50;

    private const double SmallerShare = 0.9;

    /// <summary>Units that are curtailed anyway give up less than this share of their output, and so lose none of it.</summary>
    private const double LeastGivenUp = 1e-3;

    private (Operated Part, int Position, double Kw)? peak;

    /// <summary>Whether a search must know it of every candidate.</summary>
    public static bool Counts(Study study) =>
        study.Limits.MarginalLossPercent is not null || study.WantedMetrics.Contains(Metric.MarginalLossPercent);

    public static MarginalLoss Of(PlanOperator planOperator, params IEnumerable<Operated> parts)
    {
        BurntPower burnt = new(planOperator);
        foreach (Operated part in parts)
            burnt.Watch(part);
        return burnt.Measure();
    }

    public Operated Watch(Operated part)
    {
        int[] columns = [.. part.Equipment.Devices.Where(each => each.Device.Unit.Kind.IsHosted).Select(each => each.Column)];
        for (int position = 0; position < part.Set.Count && columns.Length > 0; position++)
        {
            double kw = 0;
            foreach (int column in columns)
                kw += part.Table.States(position)[column + GeneratorDevice.Kw];
            if (part.Table.IsSolved(position) && kw > (peak?.Kw ?? 0))
                peak = (part, position, kw);
        }
        return part;
    }

    public MarginalLoss Measure()
    {
        if (peak is not var (part, position, kw))
            return default;
        (double LossKw, double DeliveredKw)? At(double share)
        {
            Plan plan = part.Plan.WithGenerators(part.Plan.Generators.Select(unit => unit with { Size = share * unit.Size }));
            double[]? held = planOperator.Model.Periods.AreDays ? [.. part.Table.States(position)] : null;
            Tally tally = MetricsAccumulator.Of(
                [planOperator.Operate(
                    new Equipment(planOperator.Model, plan), part.Topology, part.Set.Only([position]), held: held)]);
            return tally.HasSolution
                ? (Tally.LossKw(tally.Heaviest),
                    planOperator.Model.Study.Generators.Select((_, group) => tally.Heaviest[Tally.DeliveredKw(group)]).Sum()
                        - tally.Heaviest[(int)Mean.HostedCappedKw])
                : null;
        }

        return (At(1), At(SmallerShare)) is ({ } full, { } smaller) && full.DeliveredKw - smaller.DeliveredKw > LeastGivenUp * kw
            ? new(kw, 100 * (full.LossKw - smaller.LossKw) / (full.DeliveredKw - smaller.DeliveredKw))
            : new(kw, 0);
    }
}
