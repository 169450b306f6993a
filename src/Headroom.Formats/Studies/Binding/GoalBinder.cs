using Headroom.Formats.Studies.Keys;
using Headroom.Grid.Networks;
using Headroom.Grid.Reconfiguration;

namespace Headroom.Formats.Studies.Binding;

/// <summary>What a study aims for, and how it searches and decides.</summary>
internal sealed class GoalBinder(Setting root, Findings findings)
{
    private static readonly Dictionary<string, Metric> Metrics = Enum.GetValues<Metric>().ToDictionary(MetricTraits.Key);

    private int ObjectiveCount => root["objectives"].Items.Count;

    public Objective[] Objectives()
    {
        Setting given = root["objectives"];
        Objective[] objectives = [.. given.Items.Select(Objective)];
        HashSet<string> seen = [];
        foreach (Setting item in given.Items.Where(item => item.Text is not null && !seen.Add(item.Text)))
            findings.Fault(item, $"repeats {item.Text}", "Keep one");
        HashSet<Metric> used = [.. objectives.SelectMany(objective => objective.Terms).Select(term => term.Metric)];
        if (used.Contains(Metric.OutageVcpi) && !used.Overlaps([Metric.AnnualCost, Metric.OutageCost, Metric.UnservedKw]))
            findings.Fault(given, "have outage_vcpi, which falls when load is left dark", "Add annual_cost beside it");
        return objectives;
    }

    public Robustness? Robustness()
    {
        Setting given = root["robustness"];
        List<(Metric, double)> tolerances = [];
        foreach ((string name, Setting amount) in given["tolerance"].Entries)
        {
            if (Metrics[name].IsRobust())
                findings.Fault(amount, "is itself defined by the radius", "Choose a metric such as loss_kw");
            else if (Metrics[name] is Metric.OutageCost or Metric.OutageVcpi or Metric.UnservedKw)
                findings.Fault(
                    amount,
                    "comes from restoration, which has no set-points to hold",
                    "Choose a metric of normal operation, such as loss_kw");
            else
                tolerances.Add((Defined(name, amount), amount.Number ?? 1));
        }
        return given.Given ? new Robustness(tolerances, given["reference_radius"].Number ?? 1) : null;
    }

    public SearchSettings Search(Network? network)
    {
        (Setting given, SearchSettings usual) = (root["search"], new SearchSettings());
        SearchMethod method = given["method"].Choice<SearchMethod>() ?? usual.Method;
        if (method == SearchMethod.DcHss && ObjectiveCount > 1)
        {
            findings.Fault(
                given["method"],
                $"is dc-hss, which takes one objective, and the study has {ObjectiveCount}",
                "Join them in a weighted sum, or choose nsga2, mopso or momvo");
        }
        foreach (Setting key in new[] { given["time_limit_s"], given["gap"] }
            .Where(key => key.Given && method != SearchMethod.Exact))
            findings.Warn(key, "has no effect unless search.method is exact", "");
        return new SearchSettings
        {
            Method = method,
            Islands = given["islands"].Count ?? usual.Islands,
            Population = given["population"].Count
                ?? (network?.HasPhases == true ? SearchSettings.PopulationOnPhases : usual.Population),
            Generations = given["generations"].Count,
            Seed = given["seed"].Whole ?? usual.Seed,
            Reconfiguration = given["reconfiguration"].Choice<ReconfigurationMethod>() ?? usual.Reconfiguration,
            TimeLimitS = given["time_limit_s"].Number ?? usual.TimeLimitS,
            Gap = given["gap"].Number ?? usual.Gap,
        };
    }

    public Decision Decision()
    {
        Setting given = root["decision"]["weights"];
        double[]? weights = given.Items.Count > 0 ? [.. given.Items.Select(weight => weight.Number ?? 1)] : null;
        if (weights is not null && ObjectiveCount > 0 && weights.Length != ObjectiveCount)
            findings.Fault(
                given, $"has {weights.Length} values, and objectives has {ObjectiveCount}", "Give one weight for each objective");
        else if (weights?.Sum() == 0)
            findings.Fault(given, "are all 0", "Give at least one objective a weight");
        return new Decision(root["decision"]["method"].Choice<DecisionMethod>() ?? DecisionMethod.Topsis, weights);
    }

    private Objective Objective(Setting given)
    {
        if (given.Text is { } name)
            return new Objective(Defined(name, given));
        Objective sum = new([.. given.Entries.Select(term => (Defined(term.Key, term.Value), term.Value.Number ?? 1))]);
        if (sum.Terms.Count > 0 && sum.Terms.All(term => term.Weight == 0))
            findings.Fault(given, "gives every metric a weight of 0", "Give at least one a weight");
        return sum;
    }

    /// <summary>The metric, with a fault where the study lacks what defines it.</summary>
    private Metric Defined(string name, Setting place)
    {
        Metric metric = Metrics[name];
        string? lacking = metric switch
        {
            Metric.OutageCost or Metric.OutageVcpi or Metric.UnservedKw when !root["contingencies"].Given => "contingencies",
            Metric.ViolationShareLow or Metric.ViolationShareHigh when !root["scenarios"]["sample"].Given => "scenarios.sample",
            Metric.SwitchOperations when root["switching"].Choice<Switching>() != Switching.PerScenario =>
                "'switching: per-scenario'",
            _ when metric.IsRobust() && !root["robustness"].Given => "robustness",
            _ => null,
        };
        if (lacking is not null)
            findings.Fault(place, $"uses {name}, which needs {lacking}", "Add that, or choose another metric");
        return metric;
    }
}
