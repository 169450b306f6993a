using Headroom.Operation.Assets.Generators;
using Headroom.Operation.Devices;
using Headroom.Operation.Operators;
using Headroom.Operation.Outages;
using Headroom.Planning.Assessment;
using Headroom.Planning.Reductions;
using Headroom.Planning.Sizing;

namespace Headroom.Planning.Stresses;

/// <summary>Puts an operated plan through the study's outages and forecast errors. A workspace for one thread.</summary>
internal sealed class StressTests(LowerLevel lower)
{
    /// <summary>The radius needs all its scenarios' set-points at once. Of a larger set it takes about this many.</summary>
    public const int MostHeldScenarios = 1 << 16;

    /// <summary>The radius is looked for densely in up to so many scenarios, and a search restores in only so many.</summary>
    private const int DenseUpTo = 1024, RoughOutageScenarios = 6;

    /// <summary>In choosing those, load counts this much more than generation, since it decides what an outage costs.</summary>
    private const double LoadEmphasis = 4;

    private const double ScaleResolution = 1e-4;

    private readonly Memo<Loading> loadings = new(loading => 4 * loading.Net.Length);
    private readonly Metric[] wanted = [.. lower.Model.Study.WantedMetrics];
    private HeldOperation? held;
    private (ScenarioSet Set, Dictionary<long, double> Weights)? standIns;

    private Study Study => lower.Model.Study;

    private RestorationSearch Search => field ??= new(lower.Model);

    /// <summary>Adds to a candidate's tally, roughly, what the objectives need.</summary>
    /// <param name="tally">Of the parts.</param>
    /// <param name="working">The set that the parts cover.</param>
    /// <param name="parts">The candidate as it was operated.</param>
    public void Estimate(Tally tally, ScenarioSet working, IReadOnlyList<Operated> parts)
    {
        if (Study.Contingencies is { } rules && (rules.Secure != Security.None
            || wanted.ContainsAny([Metric.AnnualCost, Metric.OutageCost, Metric.UnservedKw, Metric.OutageVcpi])))
            tally.Outages.AddRange(RestoreRoughly(working, parts));
        if (Study.Robustness is not null && wanted.Any(metric => metric.IsRobust()))
            tally.Radius = Radius(parts, RadiusEffort.Rough, CancellationToken.None);
    }

    /// <summary>
    /// Where generators must be secure, scales them all down until they are. Sizing knows only normal operation.
    /// </summary>
    public Operated Secured(Operated sized)
    {
        double Insecurity(Operated trial) => new Tally { Outages = [.. RestoreRoughly(sized.Set, [trial])] }.Insecurity;
        Operated At(double scale) => lower.Operator.Operate(
            new Equipment(lower.Model, sized.Plan.WithGenerators(sized.Plan.Generators.Select(unit =>
                unit.Size > 0 ? unit with { Size = Study.AssetOf(unit).Siting.Scaled(unit.Size, scale) } : unit))),
            sized.Topology, sized.Set);
        return Study.Contingencies?.Secure != Security.All || sized.Plan.Generators.Length == 0 || Insecurity(sized) == 0
            || Insecurity(At(0)) > 0
                ? sized
                : At(Edge.Find(scale => Insecurity(At(scale)), ScaleResolution));
    }

    /// <summary>Some of the study's contingencies, by their position among them, in the scenarios that were operated.</summary>
    public OutageTally[] Restore(IEnumerable<Operated> parts, int first, int count, CancellationToken cancellation)
    {
        (RestorationSeries series, OutageTally[] tallies) = (new(lower.Model, Search), None(count));
        foreach (Operated[] alike in parts.GroupBy(part => new Plan(part.Topology.Open, []), (_, group) => group.ToArray()))
        {
            Prefault[] scenarios = [.. alike.SelectMany(Prefaults)];
            for (int index = 0; index < count; index++)
            {
                Outage outage = new(alike[0].Equipment, alike[0].Topology, Study.Contingencies!.Branches[first + index]);
                foreach (Restoration restoration in scenarios.Length > RestorationSeries.SearchedUpTo
                    ? series.Restore(outage, scenarios)
                    : scenarios.Select(each => Search.Restore(CaseOf(outage, each), isRough: false)))
                {
                    cancellation.ThrowIfCancellationRequested();
                    tallies[index] +=
                        TallyOf(alike[0].Plan, restoration, lower.Model.Demand.WeightOf(restoration.Case.Loading.Scenario));
                }
            }
        }
        return tallies;
    }

    /// <summary>On the full set.</summary>
    public double Radius(Plan plan, bool asGiven, CancellationToken cancellation)
    {
        List<Operated> parts = [];
        foreach (Operated part in lower.Operate(plan, HeldScenarios(), asGiven, withSpreads: false))
        {
            cancellation.ThrowIfCancellationRequested();
            parts.Add(part);
        }
        double total = parts.Sum(part => part.Set.Weights.Sum());
        foreach (Operated part in Study.Scenarios.Count > MostHeldScenarios && total > 0 ? parts : [])
        {
            foreach (ref double weight in part.Set.Weights.AsSpan())
                weight /= total;
        }
        return Radius(parts, Study.Scenarios.Count <= DenseUpTo ? RadiusEffort.Dense : RadiusEffort.Fair, cancellation);
    }

    /// <summary>
    /// All, or one period from each equal stretch, at a place that the golden ratio keeps from meeting the same hour of every
    /// day.
    /// </summary>
    private IEnumerable<long> HeldScenarios()
    {
        long count = Study.Scenarios.Count, stretches = Math.Max(1, MostHeldScenarios / lower.Model.Periods.Longest);
        return count <= MostHeldScenarios
            ? OperationLog.Range(0, count)
            : OperationLog
                .Range(0, stretches)
                .Select(stretch => (long)((stretch + (stretch * 0.6180339887498949 % 1)) * count / stretches))
                .Distinct();
    }

    private double Radius(IReadOnlyList<Operated> parts, RadiusEffort effort, CancellationToken cancellation)
    {
        held ??= new HeldOperation(lower.Model);
        Func<double[], PlanMetrics> metrics = held.Hold(parts);
        PlanMetrics forecast = metrics(new double[held.Profiles.Count]);
        double[] Strains(double[] errors)
        {
            cancellation.ThrowIfCancellationRequested();
            PlanMetrics actual = metrics(errors);
            return [.. Study.Robustness!.Tolerances.Select(each =>
                (actual.Values.GetValueOrDefault(each.Metric) - forecast.Values.GetValueOrDefault(each.Metric)) / each.Amount)];
        }

        return new RadiusSearch(Strains, held.Profiles.Count, effort).Find();
    }

    private static OutageTally[] None(int count) => [.. Enumerable.Repeat(OutageTally.None, count)];

    private static IEnumerable<Prefault> Prefaults(Operated part) => part.Set.Scenarios.Select((scenario, at) => new Prefault(
        scenario, [.. part.Table.States(at)], part.Table.IsSolved(at) ? part.Table[Figure.ImportKw][at] : double.MaxValue));

    private OutageCase CaseOf(Outage outage, Prefault scenario) => new(outage, LoadingOf(scenario.Scenario), scenario.States);

    private OutageTally TallyOf(Plan plan, Restoration restoration, double weight) =>
        OutageTally.Of(Study.Costs, restoration, weight) with
        {
            Shortfall = Study.Contingencies!.Secure == Security.None || !plan.Has(Study.Network, restoration.Case.Outage.Branch)
                ? null
                : Shortfall.After(restoration, lower.Model.Limits),
        };

    private OutageTally[] RestoreRoughly(ScenarioSet working, IReadOnlyList<Operated> parts)
    {
        standIns = standIns?.Set == working ? standIns : (working, StandIns(working));
        Dictionary<long, double> weights = standIns!.Value.Weights;
        IReadOnlyList<int> branches = Study.Contingencies!.Branches;
        OutageTally[] tallies = None(branches.Count);
        foreach (Operated part in parts)
        {
            Prefault[] scenarios = [.. Prefaults(part).Where(each => weights.ContainsKey(each.Scenario))];
            for (int index = 0; index < branches.Count && scenarios.Length > 0; index++)
            {
                Outage outage = new(part.Equipment, part.Topology, branches[index]);
                foreach (Prefault each in scenarios)
                    tallies[index] +=
                        TallyOf(part.Plan, Search.Restore(CaseOf(outage, each), isRough: true), weights[each.Scenario]);
            }
        }
        return tallies;
    }

    private Loading LoadingOf(long scenario) =>
        loadings.Find((ulong)scenario) ?? loadings.Keep((ulong)scenario, Loading.Of(lower.Model.Demand, scenario));

    /// <summary>The few scenarios of a working set in which a search restores, with the weights that they stand for.</summary>
    private Dictionary<long, double> StandIns(ScenarioSet working)
    {
        double[][] points = [.. working.Scenarios.Select(LoadingOf).Select(loading => (double[])
        [
            LoadEmphasis * loading.Loads.Sum(load => load.Kw) / lower.Model.Limits.ScaleKw,
            loading.Net.Sum(net => net.Kw) / lower.Model.Limits.ScaleKw,
            .. Study.Producers.Select(group => loading.Batch.Profile(Study.Scenarios.Table.IndexOf(group.Profile))[0]),
        ])];
        ReducedScenarios reduced = BackwardReduction.Reduce(points, working.Weights, RoughOutageScenarios);
        Dictionary<long, double> weights =
            reduced.Rows.Zip(reduced.Weights).ToDictionary(each => working.Scenarios[each.First], each => each.Second);

        // Security hangs on the extremes: most load with least generation, and where generators must be secure, the reverse.
        bool Outdoes(double[] a, double[] b) =>
            a != b && a[0] >= b[0] && a[1] >= b[1] && a.Skip(2).Zip(b.Skip(2)).All(each => each.First <= each.Second)
            && !a.SequenceEqual(b);
        foreach ((int at, double[] point) in Study.Contingencies!.Secure == Security.None ? [] : points.Index())
        {
            if (!points.Any(other => Outdoes(other, point))
                || (Study.Contingencies.Secure == Security.All && !points.Any(other => Outdoes(point, other))))
                weights.TryAdd(working.Scenarios[at], 0);
        }
        return weights;
    }
}
