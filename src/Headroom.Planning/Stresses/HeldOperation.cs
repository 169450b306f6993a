using Headroom.Grid.Balanced;
using Headroom.Grid.Lanes;
using Headroom.Grid.Topologies;
using Headroom.Model.Metrics;
using Headroom.Model.Plans;
using Headroom.Model.Scenarios;
using Headroom.Model.Studies;
using Headroom.Numerics;
using Headroom.Operation;
using Headroom.Operation.Operators;
using Headroom.Operation.Zones;
using Headroom.Planning.Assessment;
using Headroom.Planning.Wire;

namespace Headroom.Planning.Stresses;

/// <summary>
/// A plan's metrics when its profiles are scaled and its set-points held; a generator's kW follow its profile. A workspace for
/// one thread.
/// </summary>
internal sealed class HeldOperation
{
    /// <summary>Of the study with a column for each profile that something follows, so that each can be scaled alone.</summary>
    private readonly OperatingModel model;
    private readonly Meter meter;
    private readonly FeederFlow flow = new();
    private readonly FlowReadings readings = new();
    private readonly double[] loadKw = new double[LaneSet.Capacity], loadKvar = new double[LaneSet.Capacity];

    public HeldOperation(Study study, Meter meter)
    {
        this.meter = meter;
        ScenarioTable table = study.Scenarios.Table;
        string[] profiles =
        [
            .. study
                .Network.Loads.Select(load => load.Profile)
                .Concat(study.Network.Generators.Select(unit => unit.Profile))
                .Concat(study.Generators.Select(group => group.Profile))
                .OfType<string>()
                .Distinct(),
        ];
        double[][] columns = Array.ConvertAll(
            profiles,
            profile => table.IndexOf(profile) is >= 0 and var column ? table.Columns[column] : [.. table.Weights.Select(_ => 1.0)]
        );
        model = new OperatingModel(study with { Scenarios = study.Scenarios with { Table = table.With(profiles, columns) } });
    }

    public IReadOnlyList<string> Profiles => model.Study.Scenarios.Table.Profiles;

    /// <summary>Gives the metrics as a function of the errors d, one for each profile.</summary>
    /// <param name="parts">One plan as it was operated, with weights that sum to 1 over all parts.</param>
    public Func<double[], PlanMetrics> Hold(IReadOnlyList<Operated> parts)
    {
        ScenarioSet[] sets = [.. parts.Select(part => new ScenarioSet(model.Demand, part.Set.Scenarios, part.Set.Weights))];
        OperationTable[] tables = [.. parts.Select(part => part.Table.Copy())];
        return errors =>
        {
            Tally? tally = null;
            foreach ((int index, Operated part) in parts.Index())
            {
                Operated held = part with { Set = sets[index].Scaled(errors), Table = tables[index], Spreads = null };
                Follow(part, held, errors);
                for (int first = 0; first < held.Set.Count; first += LaneSet.Capacity)
                    Solve(held, first);
                tally = tally.Merge(MetricsAccumulator.Of(model, held));
            }
            meter.Count(10_000);
            return Appraisal.Of(model.Study, parts[0].Plan, tally!, isFullSet: true);
        };
    }

    private void Follow(Operated forecast, Operated held, double[] errors)
    {
        foreach ((int index, GeneratorUnit unit) in held.Plan.Generators.Index())
        {
            (int column, int profile) = (SetPointLayout.Generator(index), model.ProfileColumns[unit.Group]);
            for (int position = 0; position < held.Set.Count && profile >= 0; position++)
                held.Table.SetPoints(position)[column] = forecast.Table.SetPoints(position)[column] * (1 + errors[profile]);
        }
    }

    private void Solve(Operated held, int first)
    {
        (ScenarioBatch batch, OperationTable table, LimitBand band) = (
            held.Set.Batches[first / LaneSet.Capacity], held.Table, model.Band);
        Span<double> Row(Figure figure) => table[figure].Slice(first, batch.Scenarios.Length);
        Row(Figure.ShedKw).Clear();
        Row(Figure.DemandKvar).Clear();
        Row(Figure.LeastDemandKw).Fill(double.PositiveInfinity);
        readings.Reset();
        LaneSet solved = batch.Lanes;
        foreach ((int index, Feeder feeder) in held.Topology.Feeders.Index().Where(pair => !pair.Item.IsEmpty))
        {
            flow.Bind(feeder);
            model.Demand.Fill(flow, batch);
            Apply(held, index, batch, first);
            solved &= flow.Solve(batch.Lanes);
            meter.CountFlow(feeder.Nodes.Length - 1, batch.Lanes.Count);
            readings.Add(flow, batch.Lanes);
            readings.AddIndices(flow, batch.Lanes);
            for (int node = 1; node < feeder.Nodes.Length && !(band.Limits.BusBackfeed && band.Limits.Overcompensation); node++)
            {
                foreach (int lane in batch.Lanes)
                {
                    Row(Figure.DemandKvar)[lane] += flow.DemandKvar(node)[lane];
                    Row(Figure.LeastDemandKw)[lane] = Math.Min(Row(Figure.LeastDemandKw)[lane], flow.DemandKw(node)[lane]);
                }
            }
        }
        table.Take(readings, first, batch.Scenarios.Length);
        foreach (int lane in batch.Lanes)
        {
            double onFlow = Math.Max(
                band.Current(readings.HighestLoading2[lane]),
                Math.Max(band.LowVoltage(readings.LowestVoltage2[lane]), band.HighVoltage(readings.HighestVoltage2[lane])));
            double onPowers = Math.Max(
                band.Export(readings.ImportKw[lane]),
                Math.Max(band.Backfeed(Row(Figure.LeastDemandKw)[lane]), band.Overcompensation(Row(Figure.DemandKvar)[lane])));
            Row(Figure.Violation)[lane] = solved.Contains(lane) ? Math.Max(onFlow, onPowers) : double.PositiveInfinity;
        }
    }

    /// <summary>Lets the devices on one feeder act on the bound flow.</summary>
    private void Apply(Operated held, int feeder, ScenarioBatch batch, int first)
    {
        (Plan plan, OperationTable table, SetPointLayout layout) = (held.Plan, held.Table, new SetPointLayout(model, held.Plan));
        int NodeOf(int bus) => held.Topology.PlaceOf(bus) is var place && place.Feeder == feeder ? place.Node : 0;
        LaneSet LanesAt(int node) => node > 0 ? batch.Lanes : default;
        void Inject(int node, int column)
        {
            Span<double> kw = flow.DemandKw(node), kvar = flow.DemandKvar(node);
            foreach (int lane in LanesAt(node))
            {
                Span<double> setPoints = table.SetPoints(first + lane);
                (kw[lane], kvar[lane]) = (kw[lane] - setPoints[column], kvar[lane] - setPoints[column + 1]);
            }
        }

        for (int index = 0; index < layout.Generators; index++)
            Inject(NodeOf(plan.Generators[index].Bus), SetPointLayout.Generator(index));
        for (int index = 0; index < layout.Sops; index++)
        {
            Inject(NodeOf(model.Grid.Branches[plan.Sops[index].Branch].From), layout.Sop(index));
            Inject(NodeOf(model.Grid.Branches[plan.Sops[index].Branch].To), layout.Sop(index) + 2);
        }
        for (int index = 0; index < layout.Banks; index++)
        {
            int node = NodeOf(plan.Capacitors[index].Bus);
            foreach (int lane in LanesAt(node))
                flow.SwitchedShuntKvar(node)[lane] = table.SetPoints(first + lane)[layout.Bank(index)];
        }
        for (int index = 0; index < layout.Sheds; index++)
        {
            int node = NodeOf(model.ShedBuses[index]);
            model.Demand.At(model.ShedBuses[index], batch, loadKw, loadKvar, loadsOnly: true);
            foreach (int lane in LanesAt(node))
            {
                double fraction = table.SetPoints(first + lane)[layout.Shed(index)];
                flow.DemandKw(node)[lane] -= fraction * loadKw[lane];
                flow.DemandKvar(node)[lane] -= fraction * loadKvar[lane];
                table[Figure.ShedKw][first + lane] += fraction * loadKw[lane];
            }
        }
        foreach (int lane in LanesAt(layout.Taps))
        {
            double sourcePu = table.SetPoints(first + lane)[layout.Tap(flow.Feeder.Source)];
            flow.SourceVoltage2[lane] = sourcePu * sourcePu;
        }
    }
}
