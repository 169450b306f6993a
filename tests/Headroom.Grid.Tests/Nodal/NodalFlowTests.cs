using System.Numerics;
using Headroom.Grid.Flows;
using Headroom.Grid.Lanes;
using Headroom.Grid.Networks;
using Headroom.Grid.PowerFlow;
using Headroom.Grid.Topologies;
using Headroom.Testing;

namespace Headroom.Grid.Tests.Nodal;

public sealed class NodalFlowTests
{
    public static TheoryData<int> Seeds { get; } = [.. Enumerable.Range(1, 8)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Unbalanced_MatchesNewtonRaphson(int seed)
    {
        Network network = UnbalancedNetworks.Draw(seed, loops: seed % 3);
        network = network with { Loads = [.. network.Loads, new Load(network.Buses.Count - 1, -20, 7)] };

        AssertAgree(network, Solve(network));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Balanced_PhaseByPhase_GivesTheSweepsFigures(int seed)
    {
        Network network = TestNetworks.WithEveryElement(seed, buses: 20);
        BusPhases usual = BusPhases.Usual([1, 2, 3]);
        Branch Wired(Branch line) => line with
        {
            Wiring = Wiring.Alike(line, usual.Nodes, network.Buses[line.From].Kv, network.Buses[line.To].Kv),
        };
        Network phased = network with
        {
            Buses = [.. network.Buses.Select(bus => bus with { Phases = usual })],
            Branches = [.. network.Branches.Select(Wired)],
            Sources = [.. network.Sources.Select(source => source with { Wiring = SourceWiring.Alike(source, usual) })],
        };

        (NetworkFlow swept, NetworkFlow nodal) = (Solve(network), Solve(phased));

        Assert.Equal(swept.LossKw, nodal.LossKw, 1e-4);
        Assert.Equal(swept.ImportKw, nodal.ImportKw, 1e-4);
        Assert.All(swept.VoltagesPu.Zip(nodal.VoltagesPu), pair => Assert.Equal(pair.First!.Value, pair.Second!.Value, 5e-8));
        Assert.All(swept.Branches.Zip(nodal.Branches), pair =>
        {
            Assert.Equal(pair.First.FromKw, pair.Second.FromKw, 1e-3);
            Assert.Equal(pair.First.Lines[0].CurrentA, pair.Second.Lines[0].CurrentA, 1e-3);
            Assert.Equal(pair.First.Lines[0].Percent ?? -1, pair.Second.Lines[0].Percent ?? -1, 1e-3);
        });
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void ClosedLoops_MatchNewtonRaphson(int seed)
    {
        Network network = TestNetworks.WithEveryElement(seed, buses: 20);
        int[] level = [.. Enumerable.Range(0, 20).GroupBy(bus => network.Buses[bus].Kv).MaxBy(same => same.Count())!];
        double ohm = network.Buses[level[0]].Kv * network.Buses[level[0]].Kv / 100;
        network = network with
        {
            Branches = [.. network.Branches, .. Enumerable.Range(1, 3)
                .Select(at => new Branch($"tie{at}", level[at - 1], level[^at], ohm, ohm, true))],
            Sources = [.. network.Sources, .. seed % 2 == 0 ? [new Source(level[^1], 1.01)] : Array.Empty<Source>()],
        };

        (NetworkFlow flow, NewtonRaphson expected) = (Solve(network.WithLoops([])), NewtonRaphson.Solve(network, []));

        Assert.Equal(expected.LossKw, flow.LossKw, 1e-3);
        Assert.Equal(expected.ImportKw, flow.ImportKw, 1e-3);
        Assert.All(flow.VoltagesPu.Index(), bus => Assert.Equal(expected.VoltagesPu[bus.Index], bus.Item!.Value, 1e-7));
    }

    [Theory]
    [InlineData(1, true)]
    [InlineData(2, true)]
    [InlineData(3, false)]
    public void Regulators_EachHoldTheirOwnPhase(int seed, bool hasRelay)
    {
        static double HoldPu(int node) => 0.98 + (0.025 * node);
        Network network = UnbalancedNetworks.Draw(seed, regulator: node =>
            new(HoldPu(node) - 0.005, HoldPu(node) + 0.005) { Relay = hasRelay ? new($"r{node}", Winding: 1) : null });

        NetworkFlow flow = Solve(network);

        Assert.Empty(flow.Hunting);
        Assert.All([1, 2, 3], node => Assert.Equal(HoldPu(node), flow.Phases[2]!.NodesPu[node - 1].Magnitude, 0.005));
        Branch OnItsTap(Branch unit) =>
            Array.FindIndex(network.RegulatedTaps(), tap => tap.Unit.Id == unit.Id) is >= 0 and var at
                ? unit.OnTap(flow.Taps[at])
                : unit;
        AssertAgree(network with { Branches = [.. network.Branches.Select(branch => branch.WithTapUnits(OnItsTap))] }, flow);
    }

    [Fact]
    public void Regulator_WithABandNarrowerThanAStep_IsNamed() =>
        Assert.Equal(["l2"], Solve(UnbalancedNetworks.Draw(1, regulator: node => new(1.03, node == 2 ? 1.03001 : 1.05))).Hunting);

    [Theory]
    [InlineData(Sensed.Voltage, 9000, 9500, 1)]
    [InlineData(Sensed.Voltage, 5000, 6000, 0)]
    [InlineData(Sensed.Kvar, -5000, -6000, 1)]
    [InlineData(Sensed.Kvar, 6000, 5000, 0)]
    [InlineData(Sensed.Current, 2, 1, 1)]
    [InlineData(Sensed.Current, 900, 800, 0)]
    internal void CapacitorControl_SwitchesByWhatItSenses(Sensed senses, double on, double off, int closed)
    {
        Network network = UnbalancedNetworks.Draw(4);
        Shunt bank = network.Shunts[0] with { StepsIn = 1 - closed, Control = new(senses, on, off, "l0") };

        NetworkFlow flow = Solve(network with { Shunts = [bank] });

        Assert.Equal(closed, flow.ShuntSteps[bank.Id]);
        AssertAgree(network with { Shunts = [bank with { StepsIn = closed }] }, flow);
    }

    [Fact]
    public void TieOfOnePhase_CannotSupplyThree()
    {
        Network network = UnbalancedNetworks.Draw(1);
        Branch tie = new("tie", 0, 1, 1, 1, Closed: false);
        network = network with { Branches = [.. network.Branches, tie with { Wiring = Wiring.Alike(tie, [2], 1, 1) }] };
        Topology topology = Topology.Build(new PerUnitNetwork(network), [0])!;

        Assert.Null(NetworkFlow.Solve(topology));
        Assert.Equal(new VoltageCollapse(0, 1) { LacksPhase = true }, VoltageCollapse.Find(topology));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Lane_HasTheSameBits_AtAnyWidthAndBesideAnyOthers(int seed)
    {
        const int Lane = 5;
        Network network = UnbalancedNetworks.Draw(seed, 30, regulator: _ => new(1.01, 1.03) { Relay = new("r", 1) });
        Feeder feeder = Topology.Build(new PerUnitNetwork(network), [])!.Feeders[0];
        double[] Read(int vectorBits, LaneSet lanes)
        {
            FeederFlow flow = new(vectorBits);
            flow.Load(feeder, new NominalDemand(network));
            foreach (int lane in lanes)
            {
                flow.Scale(lane, 0.2 + (0.1 * lane));
                flow.DemandKw(4 + lane)[lane] -= 25;
            }
            Assert.Equal(lanes, flow.Solve(lanes));
            return [.. Enumerable.Range(1, feeder.Nodes.Length - 1).SelectMany(node =>
                new[] { flow.Lowest2(node)[Lane], flow.Rated2(node)[Lane], flow.ReceivedKw(node)[Lane] })];
        }

        double[] alone = Read(128, LaneSet.Only(Lane));

        Assert.All([128, 256, 512], bits => Assert.Equal(alone, Read(bits, LaneSet.First(LaneSet.Capacity))));
    }

    [Fact]
    public void Solve_AllocatesNothing()
    {
        Network network = UnbalancedNetworks.Draw(3, 30, regulator: _ => new(1.01, 1.03) { Relay = new("r", 1) });
        (Feeder feeder, NominalDemand demand) = (Topology.Build(new PerUnitNetwork(network), [])!.Feeders[0], new(network));
        FeederFlow flow = new();
        long Allocated()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            flow.Load(feeder, demand);
            flow.DemandKw(9).Fill(-30);
            flow.Solve(LaneSet.First(LaneSet.Capacity));
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.True(Allocated() > 0);
        Assert.Equal(0, Allocated());
    }

    private static NetworkFlow Solve(Network network) =>
        NetworkFlow.Solve(Topology.Build(new PerUnitNetwork(network), network.OpenBranches())!)!;

    private static void AssertAgree(Network network, NetworkFlow flow)
    {
        PhaseNewton expected = PhaseNewton.Solve(network);
        Assert.Equal(expected.LossKw, flow.LossKw, 1e-4);
        Assert.Equal(expected.ImportKva.Real, flow.ImportKw, 1e-4);
        foreach ((int bus, PhaseVoltages? own) in flow.Phases.Index())
        {
            BusPhases phases = network.Buses[bus].Phases!;
            foreach ((int node, Complex pu) in phases.Nodes.Zip(own!.NodesPu))
                Assert.Equal(0, (expected.Pu(bus, node) - pu).Magnitude, phases.IsEarthed ? 3e-8 : 1e-6);
            Assert.Equal(expected.JudgedPu(bus).Min(), own.LowestPu, 3e-8);
            Assert.Equal(expected.JudgedPu(bus).Max(), own.HighestPu, 3e-8);
            Assert.Equal(phases.Nodes.Length == 3 ? expected.UnbalancePercent(bus) : 0, own.UnbalancePercent, 1e-5);
        }
        foreach ((Branch line, double currentA, double? percent) in flow.Branches.SelectMany(branch => branch.Lines))
        {
            Branch tapped = network.Branches.SelectMany(branch => branch.Members()).Single(each => each.Line.Id == line.Id).Line;
            Assert.Equal(expected.CurrentA(tapped), currentA, 1e-3);
            Assert.Equal(100 * expected.CurrentA(tapped) / line.MaxA!.Value, percent!.Value, 1e-3);
        }
    }
}
