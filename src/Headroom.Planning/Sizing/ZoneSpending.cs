using Headroom.Operation.Assets.Generators;
using Headroom.Operation.Operators;
using Headroom.Operation.Zones;
using Headroom.Planning.Budgets;

namespace Headroom.Planning.Sizing;

/// <summary>Operates a zone with its generators at some sizes, and tells what that breaks and curtails.</summary>
internal sealed class ZoneSpending(ZoneOperator zones, ScenarioSet set, Excusals excused)
{
    /// <param name="zone">With its generators.</param>
    /// <param name="sizesKw">Of those.</param>
    /// <param name="prices">Null for the usual ones.</param>
    /// <returns>
    /// The worst violation that the risk does not cover. And by producer, the share curtailed once the risk is spent too: on the
    /// full set where all zones have agreed to, and else on parts of the stand-ins.
    /// </returns>
    public (double Violation, double[] Shares) Of(SizedZone zone, double[] sizesKw, Spending? prices = null)
    {
        Zone sized = zone.With(sizesKw);
        (Study study, OperationTable table) = (sized.Model.Study, zones.Operate(sized, prices is null ? set : set.Under(prices)));
        GeneratorGroup[] groups = study.Producers;
        (double[] availableKw, double spare, double violation) = (new double[groups.Length], study.Limits.Risk, 0);
        List<Curtailed> curtailed = [];
        for (int position = 0; position < set.Count; position++)
        {
            (double weight, bool isViolating, double[] lostKw) =
                (set.Weights[position], table.Violations[position] > 0, new double[groups.Length]);
            spare -= isViolating ? weight : 0;
            if (!(set.IsWhole ? excused.Covers(position) : set.MayExcuse(position)))
                violation = Math.Max(violation, table.Violations[position]);
            for (int index = 0, first = 0; index < sized.Devices.Count; first += sized.Devices[index++].Device.Width)
            {
                if (sized.Devices[index].Device is not GeneratorDevice generator)
                    continue;
                double kw = generator.AvailableKw(set, position);
                availableKw[generator.Producer] += weight * kw;
                lostKw[generator.Producer] += generator.Group.HasBudget
                    ? kw - table.States(position)[first + GeneratorDevice.Kw]
                    : 0;
            }
            if (lostKw.Any(kw => kw > 0) && !(set.IsWhole && excused.Covers(position)))
                curtailed.Add(new Curtailed(set.Scenarios[position], weight, isViolating, lostKw));
        }
        double[] worth = [.. groups.Select(group => sized.Model.Rule.CurtailWeight(group.Curtailment))];
        List<(Curtailed, double)> waived =
            study.Limits.Risk > 0 && !set.IsWhole ? Waivers.Choose(curtailed, spare, worth, inPart: true) : [];
        return (violation, [.. availableKw.Select((kw, at) =>
            kw > 0 ? set.BiasOf(at) * (curtailed.Sum(each => each.Weight * each.Kw[at]) - waived.SavedKw(at)) / kw : 0)]);
    }
}
