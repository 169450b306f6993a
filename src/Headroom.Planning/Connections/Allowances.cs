using Headroom.Planning.Capacities;

namespace Headroom.Planning.Connections;

/// <summary>One round of the scenarios, for what each allows an applicant.</summary>
/// <param name="finder">Of the applicant, behind those before it.</param>
/// <param name="bus">Where it stands.</param>
/// <param name="kw">Its own size.</param>
/// <param name="firmKw">Up to that.</param>
internal sealed class Allowances(CapacityFinder finder, int bus, double kw, double firmKw) : IScanning
{
    /// <summary>Sizes are looked at up to this much of its own.</summary>
    public const double Reach = 1.5;

    /// <summary>
    /// So many that one who is curtailed stands right on the limit, and leaves the next no room that is not there.
    /// </summary>
    private const int Halvings = 30;

    private const int Lanes = LaneSet.Capacity;

    private readonly Dictionary<long, Injection> held = [];

    /// <summary>What its curves take where it is not curtailed, and where it is as far as the limits ask.</summary>
    private readonly List<(long Scenario, double Weight, double FullKw, double HeldKw)> capped = [];
    private long batches;

    public Placement Placement { get; } = new(new AtOneBus(bus), finder.Topology);

    public Curtailment Curtailment { get; } = finder.EmptyCurtailment();

    /// <summary>The weight of the scenarios in which its firm size breaks a limit, as the risk lets it.</summary>
    public double FirmRiskTime { get; private set; }

    /// <summary>The scenarios in which its own size does.</summary>
    public Loss[] Excused => field ??= [.. Curtailment.ExcusedAt(kw)];

    private HashSet<long> ExcusedScenarios => field ??= [.. Excused.Select(each => each.Scenario)];

    /// <summary>It at its own size, for those who come after it.</summary>
    public StandingUnit Standing() =>
        new(finder.Unit, bus, kw, held.Where(each => !ExcusedScenarios.Contains(each.Key)).ToDictionary());

    /// <summary>The scenarios in which its curves take something at its own size.</summary>
    public IEnumerable<Loss> TakenByCurves() => capped
        .Select(each => new Loss(
            each.Scenario, each.Weight, ExcusedScenarios.Contains(each.Scenario) ? each.FullKw : each.HeldKw))
        .Where(each => each.Kw > 0);

    public bool Visit(Scan pass)
    {
        (UnitTrial trial, long[] scenarios) = (pass.Trial, pass.Bare.Batch.Scenarios);
        Attempt attempt = new(Placement) { InstalledKw = kw };
        Span<double> ownKw = stackalloc double[Lanes], largerKw = stackalloc double[Lanes], fullKw = stackalloc double[Lanes];
        ownKw.Fill(firmKw);
        LaneSet atRisk = finder.Risk.Accepted > 0 && firmKw > 0 ? trial.Exposed : default;
        foreach (int lane in trial.Failing(new(Placement), ownKw, atRisk))
            FirmRiskTime += pass.Demand.WeightOf(scenarios[lane]);
        ownKw.Fill(kw);
        largerKw.Fill(Reach * kw);
        LaneSet onCurves = finder.Unit.Curves is null ? default : trial.Exposed;
        trial.Failing(attempt, ownKw, onCurves);
        foreach (int lane in onCurves)
            fullKw[lane] = trial.CappedKw(lane);

        LaneSet curtailed = trial.Curtail(attempt, ownKw, 0, Halvings);
        foreach (int lane in curtailed | trial.Curtail(attempt with { InstalledKw = Reach * kw }, largerKw, kw, Halvings / 2))
            Curtailment.Scenarios.Add((
                scenarios[lane], pass.Demand.WeightOf(scenarios[lane]), pass.Output[lane],
                curtailed.Contains(lane) ? ownKw[lane] : largerKw[lane]));
        LaneSet holding = trial.Exposed - trial.Failing(attempt, ownKw, trial.Exposed);
        foreach (int lane in trial.Exposed)
        {
            double kvar = holding.Contains(lane) ? trial.Kvar(lane) : 0;
            if (curtailed.Contains(lane) || kvar != 0)
                held[scenarios[lane]] = (ownKw[lane] * pass.Output[lane] * finder.Unit.PerKw) + new Injection(0, kvar);
            if (fullKw[lane] > 0 || trial.CappedKw(lane) > 0)
                capped.Add((scenarios[lane], pass.Demand.WeightOf(scenarios[lane]), fullKw[lane], trial.CappedKw(lane)));
        }
        return ++batches == pass.Batches;
    }
}
