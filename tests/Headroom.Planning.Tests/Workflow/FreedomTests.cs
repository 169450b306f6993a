using Headroom.Grid.Limits;
using Headroom.Grid.Networks;
using Headroom.Model.Assets;
using Headroom.Model.Metrics;
using Headroom.Model.Plans;
using Headroom.Model.Results;
using Headroom.Model.Scenarios;
using Headroom.Model.Studies;
using Headroom.Operation.Assets.Capacitors;
using Headroom.Operation.Assets.Connections;
using Headroom.Operation.Assets.Generators;
using Headroom.Operation.Assets.MultiSops;
using Headroom.Operation.Assets.Storage;
using Headroom.Operation.Assets.Upgrades;
using Headroom.Testing;
using static Headroom.Testing.TestAssets;

namespace Headroom.Planning.Tests.Workflow;

/// <summary>
/// More freedom never gives a worse answer: small studies with any mix of freedoms, of which one is then loosened.
/// </summary>
public sealed class FreedomTests
{
    private const int Buses = 9, Levels = 3;

    private enum Freedom
    {
        Sites,
        Units,
        PowerFactor,
        Curtailment,
        WindCurtailment,
        Risk,
        Taps,
        Sops,
        Banks,
        Switching,
        Upgrades,
        Storage,
        MultiSops,
        Connection,
    }

    public static TheoryData<int> FewSeeds => [.. Enumerable.Range(0, 42), .. HardSeeds];

    public static TheoryData<int> ManySeeds => [.. Enumerable.Range(42, 458).Except(HardSeeds)];

    private static int[] HardSeeds =>
    [
        66, // Hourly switching saves some of the losses that an upgrade is bought for.
        73, // No upgrades carry the generators at their largest.
        86, // A firm unit may grow on the budget that a full one leaves.
        178, // An upgrade takes room.
        276, // As 73, with two groups.
        282, // A battery must mend a row beside worse ones that the risk covers.
    ];

    [Theory]
    [MemberData(nameof(FewSeeds))]
    public void LooserStudy_TakesTheStricterOnesPlan_AndFindsOneAsGood(int seed) => Check(seed);

    [Theory(Explicit = true)]
    [Trait("Needs", "time")]
    [MemberData(nameof(ManySeeds))]
    public void LooserStudy_InManyMoreDraws_DoesToo(int seed) => Check(seed);

    private static void Check(int seed)
    {
        Random random = new(seed);
        Freedom loosened = Loosened(seed);
        Dictionary<Freedom, int> levels =
            Enum.GetValues<Freedom>().ToDictionary(each => each, _ => random.Next(3) == 0 ? random.Next(1, Levels) : 0);
        levels[loosened] = random.Next(Levels - 1);
        Study stricter = Draw(seed, levels), looser = Draw(seed, new(levels) { [loosened] = levels[loosened] + 1 });
        PlanResult strict = Drive.Search(stricter).RecommendedPlan;
        if (!strict.Metrics.Feasible)
            return;
        Plan same = looser.PlanOf(strict.Plan.Open, strict.Plan.Units);
        PlanResult loose = Drive.Search(looser).RecommendedPlan;
        (double before, double after) = (stricter.Objectives[0].Score(strict.Metrics), looser.Objectives[0].Score(loose.Metrics));
        string story =
            $"{loosened} of {string.Join(' ', levels.Where(each => each.Value > 0))}, {stricter.Objectives[0].Terms[0].Metric}: "
            + $"{before:F1} by {Words(strict.Plan)}, then {after:F1} by {Words(loose.Plan)}";

        Assert.True(Drive.Evaluate(looser, same).Metrics.Feasible, $"The plan fails. {story}");
        Assert.True(loose.Metrics.Feasible && after <= before + (0.005 * Math.Abs(before)), story);
    }

    private static Freedom Loosened(int seed) => (Freedom)(seed % Enum.GetValues<Freedom>().Length);

    private static string Words(Plan plan) =>
        string.Concat(plan.Units.Select(unit => $"{unit.Kind.Label[0]}{unit.Group}@{unit.Site}={unit.Size:F0} "))
        + $"open {string.Join(',', plan.Open)}";

    /// <summary>The seed alone fixes the network, the scenarios and the objective.</summary>
    private static Study Draw(int seed, Dictionary<Freedom, int> levels)
    {
        Random random = new(~seed);
        T Any<T>(params T[] choices) => choices[random.Next(choices.Length)];
        T At<T>(Freedom freedom, params T[] byLevel) => byLevel[levels[freedom]];
        Network network = TestNetworks.Radial(seed, Buses, ties: Any(1, 2));
        network = network with { Branches = [.. network.Branches.Select(branch => branch with { LengthKm = 2 * branch.ROhm })] };
        int rows = Any(4, 6, 8);
        double[] Column(double low) =>
            [.. Enumerable.Range(0, rows).Select(_ => Math.Max(0, low + ((1 - low) * random.NextDouble())))];
        int[] buses = [.. Enumerable.Range(1, Buses - 1)];
        random.Shuffle(buses);
        GeneratorGroup pv = new(
            "pv", new Siting([.. buses[..At(Freedom.Sites, 2, 4, 7)].Order()], At(Freedom.Units, 1, 2, 3), Any(8000.0, 20_000)))
        {
            Profile = "pv",
            MinPowerFactor = At(Freedom.PowerFactor, 1, 0.98, 0.9),
            Curtailment = At(Freedom.Curtailment, 0, 0.01, 0.1),
        };
        GeneratorGroup wind = new("wind", new Siting([buses[^1]], 1, 10_000))
        {
            Profile = "wind",
            Curtailment = At(Freedom.WindCurtailment, 0, 0.05, 0.3),
        };
        int[] ties = network.OpenBranches();
        int[] lines = [.. Enumerable.Range(0, network.Branches.Count)];
        Upgrade conductor = new("conductor", new Conductor(0.2, 0.3, 80, 700), network, lines[..4]) { PricePerKm = 20_000 };
        Upgrade second = new("second", new SecondCircuit(), network, lines) { PriceEach = 15_000 };
        GeneratorGroup connection = new ConnectedGenerator("farm", buses[^2], Any(1500.0, 4000)) with
        {
            Profile = "pv",
            Curtailment = At(Freedom.Connection, 0, 0.05, 0.3),
        };
        DateTime[] times = [.. Enumerable.Range(0, rows).Select(row => new DateTime(2025, 6, 2).AddHours(row))];
        return Drive.StudyOf(network, Any(Metric.HostingKw, Metric.HostingKw, Metric.HostingKw, Metric.AnnualCost)).With(
            pv, Any(true, false) || Loosened(seed) == Freedom.WindCurtailment ? wind : null,
            At(Freedom.Taps, null, Taps(0.99, 1.01, 0.01), Taps(0.96, 1.04, 0.01)),
            At(Freedom.Sops, null, SopsAt(new Siting(ties, 1, 500)), SopsAt(new Siting(ties, 2, 1500))),
            At(Freedom.Banks, null, Banks(buses[..2], 1), Banks(buses[..4], 2)),
            At(Freedom.Upgrades, null, conductor, conductor), At(Freedom.Upgrades, null, null, second),
            At(Freedom.Storage, null, Storage(buses[..2], 1, 500), Storage(buses[..3], 2, 1000)),
            At(Freedom.MultiSops, null, Link([buses[0], buses[^1]], 500), Link([buses[0], buses[1], buses[^1]], 1500)),
            Any(true, false, false) || Loosened(seed) == Freedom.Connection ? connection : null) with
        {
            Scenarios = new(
                new ScenarioTable(["load", "pv", "wind"], [Column(0.3), Column(-0.4), Column(0)], Column(0.1), times)),
            Limits = new LimitRules
            {
                MinVoltagePu = Any(0.9, 0.95),
                MaxVoltagePu = 1.05,
                CurrentA = Any<double?>(null, 300, 600),
                Risk = At(Freedom.Risk, 0, 0.1, 0.25),
            },
            Switching = At(Freedom.Switching, Switching.None, Switching.Static, Switching.PerScenario),
            Search = new SearchSettings { Population = 16, Generations = 6, Seed = seed },
        };
    }

    private static CapacitorBanks Banks(int[] buses, int units) =>
        new(new Siting([.. buses.Order()], units, 600) { Step = 300 }) { PricePerSize = 5 };

    private static Batteries Storage(int[] buses, int units, double kw) =>
        new(new Siting([.. buses.Order()], units, kw))
        {
            SecondSiting = new([], 0, 2 * kw),
            PricePerSize = 30,
            PricePerSecondSize = 25
        };

    private static MultiTerminalSops Link(int[] buses, double kva) =>
        new(new Siting([.. buses.Order()], buses.Length, kva)) { PricePerSize = 150 };
}
