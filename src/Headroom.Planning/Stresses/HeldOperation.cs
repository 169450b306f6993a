using Headroom.Operation;
using Headroom.Operation.Devices;
using Headroom.Operation.Operators;
using Headroom.Operation.Zones;
using Headroom.Planning.Assessment;

namespace Headroom.Planning.Stresses;

/// <summary>A plan's metrics when its profiles are scaled and its set-points held. A workspace for one thread.</summary>
internal sealed class HeldOperation
{
    /// <summary>Of the study with a column for each profile that something follows, so that each can be scaled alone.</summary>
    private readonly OperatingModel model;

    private readonly ZoneFlow flow;

    public HeldOperation(OperatingModel forecast)
    {
        (Study study, ScenarioTable table) = (forecast.Study, forecast.Study.Scenarios.Table);
        IEnumerable<string?> followed = study.Network.Loads.Select(load => load.Profile)
            .Concat(study.Network.Generators.Where(unit => unit.HasPower).Select(unit => unit.Profile))
            .Concat(study.Assets.Select(asset => asset.Profile))
            .Concat(study.Network.Loads.Select(table.ReactiveProfileOf));
        string[] profiles = [.. followed.OfType<string>().Distinct()];
        double[] ones = [.. table.Weights.Select(_ => 1.0)];
        double[][] columns = [.. profiles.Select(each => table.IndexOf(each) is >= 0 and var at ? table.Columns[at] : ones)];
        model = new OperatingModel(study with { Scenarios = study.Scenarios with { Table = table.With(profiles, columns) } })
        {
            Meter = forecast.Meter,
        };
        flow = new ZoneFlow(model, model.Limits);
    }

    public IReadOnlyList<string> Profiles => model.Study.Scenarios.Table.Profiles;

    /// <summary>Gives the metrics as a function of the errors, one share for each profile.</summary>
    /// <param name="parts">One plan as it was operated, with weights that sum to 1 over all parts.</param>
    public Func<double[], PlanMetrics> Hold(IReadOnlyList<Operated> parts)
    {
        Equipment plan = new(model, parts[0].Plan);
        (Operated Forecast, Zone Whole)[] held = [.. parts.Select(part => (
            part with { Equipment = plan, Set = new(model.Demand, part.Set.Scenarios, part.Set.Weights), Spreads = null },
            Zoning.Cut(model, plan.Devices, part.Topology, Grain.Whole)[0]))];
        return errors =>
        {
            model.Meter.Count(Effort.ForecastError);
            Tally tally = MetricsAccumulator.Of(held.Select(part => Solve(part.Forecast, part.Whole, errors)));
            return Appraisal.Of(model.Study, plan.Plan, tally, isFullSet: true);
        };
    }

    private Operated Solve(Operated forecast, Zone whole, double[] errors)
    {
        ScenarioSet actual = forecast.Set.Scaled(errors);
        OperationTable ofZone = new(actual.Count, whole.Width, model.Grid);
        OperationTable table = new(actual.Count, forecast.Equipment.Width, model.Grid);
        for (int first = 0; first < actual.Count; first += LaneSet.Capacity)
        {
            flow.Load(whole, actual.Batches[first / LaneSet.Capacity]);
            foreach (int lane in flow.Batch.Lanes)
            {
                for (int index = 0; index < whole.Devices.Count; index++)
                {
                    DeviceState state = flow.Lanes[lane].StateOf(whole.Connections[index]);
                    forecast.StateOf(whole.Devices[index], first + lane).Values.CopyTo(state.Values);
                    whole.Devices[index].Device.FollowError(state, errors);
                }
            }
            flow.Solve(flow.Batch.Lanes, clips: false);
            flow.Record(ofZone, first);
        }
        table.Include(ofZone, whole);
        forecast.Table.SwitchingsPerHour.CopyTo(table.SwitchingsPerHour);
        return forecast with { Set = actual, Table = table };
    }
}
