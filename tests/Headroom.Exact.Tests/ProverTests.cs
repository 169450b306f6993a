using Headroom.Grid.Limits;
using Headroom.Grid.Networks;
using Headroom.Grid.PowerFlow;
using Headroom.Grid.Topologies;
using Headroom.Model.Assets;
using Headroom.Model.Metrics;
using Headroom.Model.Plans;
using Headroom.Model.Results;
using Headroom.Model.Studies;
using Headroom.Operation.Assets.Generators;
using Headroom.Testing;
using static Headroom.Testing.TestAssets;

namespace Headroom.Exact.Tests;

/// <summary>
/// Every proof here starts from the network as given, with no help from a search, and is held against enumeration.
/// </summary>
public sealed class ProverTests
{
    private const double Gap = 1e-4;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Prove_Reconfiguration_EqualsEnumeration(bool everyElement)
    {
        for (int seed = 1; seed <= 12; seed++)
        {
            Network network = everyElement
                ? TestNetworks.WithEveryElement(seed, 9, 2, 1 + (seed % 2))
                : TestNetworks.Radial(seed, 13, 3, 1 + (seed % 3));
            Branch[] branches =
                [.. network.Branches.Select((branch, index) => branch with { Switchable = (index + seed) % 9 != 0 })];
            AssertOptimal(LeastLoss.StudyOf(network with { Branches = branches }));
        }
    }

    [Theory]
    [InlineData(1, 0, 0)]
    [InlineData(168, 1, 0)]
    [InlineData(1, 50, 20)]
    public void Prove_Placement_EqualsEnumeration(double loss, double deviation, double balance)
    {
        for (int seed = 1; seed <= 6; seed++)
        {
            Objective sum = new([(Metric.LossKw, loss), (Metric.VoltageDeviation, deviation), (Metric.LoadBalance, balance)]);
            AssertOptimal(new Study("placement", TestNetworks.Radial(seed, 8, 2, 1 + (seed % 2)), [sum])
            {
                Assets = [new GeneratorGroup("dg", new Siting([2, 3, 4, 5, 6, 7], 2, 1200) { Step = 400 })],
                Limits = new LimitRules { GenerationKw = 1600, CurrentA = 150 },
            });
        }
    }

    [Fact]
    public void Prove_HostingWithinTheFilesOwnBandsAndRatings_EqualsEnumeration()
    {
        for (int seed = 1; seed <= 4; seed++)
        {
            Network network = TestNetworks.WithEveryElement(seed, 6, 1).WithOwnLimits(seed, 250);
            AssertOptimal(new Study("own limits", network, [new Objective(Metric.HostingKw)])
            {
                Assets = [new GeneratorGroup("dg", new Siting([3, 4, 5], 1, 12_000) { Step = 100 })],
            });
        }
    }

    [Fact]
    public void Prove_Hosting_EqualsEnumeration_ThoughTheConeIsLoose()
    {
        Certificate[] certificates = [.. Enumerable.Range(1, 6).Select(seed => AssertOptimal(
            new Study("hosting", TestNetworks.Radial(seed, 7, 1), [new Objective(Metric.HostingKw)])
            {
                Assets = [new GeneratorGroup("pv", new Siting([4, 5, 6], 2, 12_000) { Step = 500 })],
                Limits = new LimitRules { MaxVoltagePu = 1.03, CurrentA = 500, ExportKw = seed % 3 == 0 ? 1000 : null },
            }))];

        Assert.Contains(certificates, certificate => certificate.ConeIsLoose);
    }

    [Fact]
    public void Prove_WhereAGeneratorCouldFeedARing_KeepsItConnected()
    {
        // Cut off, the ring would lose almost nothing, and the count of closed branches would still be right.
        Network network = new(
            "ring", [.. Enumerable.Range(0, 4).Select(bus => new Bus($"{bus}", 10))],
            [
                new("feed", 0, 1, 5, 1, true),
                new("a", 1, 2, 0.1, 0.1, true),
                new("b", 2, 3, 0.1, 0.1, true),
                new("c", 3, 1, 0.1, 0.1, false),
            ],
            [new Source(0, 1)], [new Load(1, 300, 0), new Load(2, 100, 0), new Load(3, 300, 0)], []);

        Certificate certificate = AssertOptimal(new Study("ring", network, [new Objective(Metric.LossKw)])
        {
            Assets = [new GeneratorGroup("dg", new Siting([2], 1, 900) { Step = 900, MinUnits = 1 })],
        });

        Assert.DoesNotContain(0, certificate.Plan.Open);
    }

    [Fact]
    public void Prove_WithLimitsThatNoPlanKeeps_ProvesThat()
    {
        Study study = new("tight", TestNetworks.Radial(1, 8, 2), [new Objective(Metric.LossKw)])
        {
            Limits = new LimitRules { MinVoltagePu = 0.999 },
        };

        Assert.Equal(double.PositiveInfinity, AssertOptimal(study).Bound);
    }

    private static Certificate AssertOptimal(Study study)
    {
        study = study with { Search = new SearchSettings { Gap = Gap } };
        IEnumerable<Unit[]> builds = study.Generators is [{ Siting: var siting }]
            ? Builds(siting, 0, siting.MaxUnits)
            :
            [
                [],
            ];
        double optimum = RadialSets
            .Of(study.Network)
            .SelectMany(open => builds.Select(units => Score(study, new Plan(open, [.. units]))))
            .Min();
        double ceiling = double.IsFinite(optimum) ? optimum + (1e-9 * Math.Abs(optimum)) : optimum;
        Plan bare = Plan.Bare(study.Network);

        // The prover caps its bound at its own plan, so each step is checked while that plan may still be poor.
        Certificate certificate = new Prover(
            study, plan => new Verdict(Score(study, plan), [0]), step => Assert.True(step.Bound <= ceiling),
            TimeProvider.System
        ).Prove(new Certificate(bare, Score(study, bare)), TestContext.Current.CancellationToken);

        Assert.Equal(optimum, certificate.Score, 1e-9);
        Assert.Equal(CertificateState.Proved, certificate.State);
        Assert.True(certificate.Bound <= ceiling);
        return certificate;
    }

    private static IEnumerable<Unit[]> Builds(Siting siting, int first, int units) =>
        (from site in Enumerable.Range(first, units > 0 ? siting.Sites.Count - first : 0)
         from steps in Enumerable.Range(1, (int)(siting.MaxSize / siting.Step!.Value))
         from rest in Builds(siting, site + 1, units - 1)
         select (Unit[])[Generator(0, siting.Sites[site], steps * siting.Step!.Value), .. rest]).Append([]);

    private static double Score(Study study, Plan plan)
    {
        Network built = study.Network with
        {
            Generators =
            [
                .. study.Network.Generators,
                .. plan.Generators.Select(unit => new ExistingGenerator(unit.Site, unit.Size, 0)),
            ],
        };
        (LimitRules limits, double hostingKw) = (study.Limits, plan.Generators.Sum(unit => unit.Size));
        if (NetworkFlow.Solve(Topology.Build(limits.Rate(built), plan.Open)!) is not { } flow
            || limits.ApplyTo(built).Buses.Zip(flow.VoltagesPu).Skip(built.Sources.Count)
                .Any(bus => bus.Second < bus.First.Band.MinPu || bus.Second > bus.First.Band.MaxPu)
            || flow.Branches.Any(branch => branch.Lines[0].Percent > 100)
            || -flow.ImportKw > limits.ExportKw
            || hostingKw > limits.GenerationKw
            || study.Generators.Any(group => plan.Generators.Length < group.Siting.MinUnits))
        {
            return double.PositiveInfinity;
        }
        return study.Objectives[0].Terms.Sum(term => term.Weight * term.Metric switch
        {
            Metric.LossKw => flow.LossKw,
            Metric.VoltageDeviation => flow.VoltagesPu.Sum(pu => Math.Abs(pu!.Value - 1)),
            Metric.LoadBalance => flow.Branches.Sum(branch => Math.Pow(branch.CurrentA / limits.CurrentA!.Value, 2)),
            _ => -hostingKw,
        });
    }
}
