using Headroom.Formats.Inputs;
using Headroom.Formats.Networks;
using Headroom.Formats.Networks.Checking;
using Headroom.Formats.Networks.Opening;
using Headroom.Grid.Networks;
using Headroom.Grid.PowerFlow;
using Headroom.Testing;
using static Headroom.Formats.Tests.Networks.NetworkText;

namespace Headroom.Formats.Tests.Networks;

/// <summary>
/// Our own tables, and the checks that every format ends in. Most cases are a 10 kV source and 1 ohm to a load.
/// </summary>
public class TableNetworkTests
{
    private const string BusHeader = "bus,kv,p_kw,q_kvar,source_pu\n", BranchHeader = "branch,from,to,r_ohm,x_ohm,state\n";
    private const string Buses = BusHeader + "1,10,0,0,1\n2,10,9000,0,\n", Line = BranchHeader + "1,1,2,1,0,closed\n";

    [Theory]
    [InlineData("civanlar16", 511.436, 0.96927, "12", "17,19,26", 466.127)]
    [InlineData("ieee33", 202.677, 0.91309, "18", "7,9,14,32,37", 139.551)]
    [InlineData("baran69", 225.001, 0.90919, "65", "14,55,61,69,70", 99.619)]
    [InlineData("taiwan83", 531.994, 0.92852, "9", "7,13,34,39,42,55,62,72,83,86,89,90,92", 469.878)]
    [InlineData("zhang119", 1296.573, 0.86880, "80", "24,27,35,40,43,52,59,72,75,96,98,110,123,130,131", 869.713)]
    [InlineData(
        "mantovani136", 320.364, 0.93065, "117", "7,35,51,90,96,106,118,126,135,137,138,141,142,144,145,146,147,148,150,151,155",
        280.193)]
    public void BuiltIn_HasItsPublishedFigures(
        string name, double lossKw, double lowestPu, string lowestBus, string best, double bestKw)
    {
        NetworkFile file = NetworkReader.Read(new InputBundle("", []), name);

        Assert.Equal(lossKw, file.Solve().LossKw, 0.001);
        Assert.Equal(lowestPu, file.Solve().VoltagesPu.Min()!.Value, 1e-5);
        Assert.Equal(lowestPu, file.VoltageAt(lowestBus), 1e-5);
        Assert.Equal(bestKw, file.Network.Solve(best.Split(',').Select(id => file.Network.BranchesById()[id])).LossKw, 0.001);
    }

    [Fact]
    public void Read_OtherUnitsAndStatesAreConverted()
    {
        NetworkFile file = Folder(
            "bus,kv,p_mw,q_mvar,source_pu\n1,10,0,0,1\n2,10,0.07,0.002,",
            "branch,from,to,r_ohm,x_ohm,state,max_ka\na,1,2,1,0,NC,0.3\nb,1,2,1,0,NO,\nc,1,2,1,0,no,\nd,1,2,1,0,0,\ne,1,2,1,0,yes,\nf,1,2,1,0,1,"
        );

        Assert.Equal(new Load(1, 70, 2), file.Network.Loads.Single());
        Assert.Equal(300, file.Branch("a").Parallel[0].Line.MaxA);
        Assert.Equal(["b", "c", "d"], file.Network.BranchIds(file.Network.OpenBranches()));
    }

    [Fact]
    public void Read_GivesEveryFaultWithItsFileRowAndColumn() => AssertRefused(
        () => Folder(
            Buses + "3,10,NaN,0,\n2,10,0,0,", Line + "2,2,3,,0,closed\n3,2,33,1,0,closed\n4,3,3,1,0,closed\n1,1,3,1,0,open"),
        "buses.csv, row 4, column p_kw", "buses.csv, row 5, column bus", "branches.csv, row 3, column r_ohm",
        "branches.csv, row 4, column to: there is no bus '33'. The nearest known one is '3'", "branches.csv, row 5",
        "branches.csv, row 6, column branch");

    [Fact]
    public void Read_IdsOrderAndDirectionChangeNothing()
    {
        NetworkFile file = Folder(
            BusHeader + "end,10,9000,0,\n007,10,0,0,\nsub,10,0,0,1",
            BranchHeader + "z,end,007,0.75,0,closed\ny,007,sub,0.25,0,closed");

        Assert.Equal(0.9, file.VoltageAt("end"), 1e-8);
        Assert.Equal(0.975, file.VoltageAt("007"), 1e-8);
        Assert.Equal(1000, file.Solve().LossKw, 1e-4);
    }

    [Theory]
    [InlineData("0")]
    [InlineData("1e-7")]
    public void Read_ABranchWithoutImpedanceHasEqualVoltagesAtItsEnds(string ohm)
    {
        NetworkFile file = Folder(BusHeader + "1,10,0,0,1\n2,10,0,0,\n3,10,9000,0,", Line + $"2,2,3,{ohm},0,closed");

        Assert.Equal(file.VoltageAt("2"), file.VoltageAt("3"), 1e-7);
        Assert.Equal(1000 / Math.Sqrt(3), file.Solve().Branches[1].Lines[0].CurrentA, 1e-3);
    }

    [Fact]
    public void Read_ParallelLinesAreTheirEquivalentWithACurrentForEach()
    {
        NetworkFile file = Folder(Buses, BranchHeader + "a,1,2,1.5,0,closed\nb,2,1,3,0,closed");

        Assert.Equal(0.9, file.VoltageAt("2"), 1e-8);
        Assert.Equal(
            [2.0 / 3, 1.0 / 3],
            file.Branch("b").Members().Select(member => member.CurrentShare),
            (a, b) => Math.Abs(a - b) < 1e-12);
        Assert.Equal(file.Parts(), file.Converted().Parts());
    }

    [Fact]
    public void Read_SeveralSourcesAreFineAndAClosedPathBetweenThemIsNamed()
    {
        NetworkFile file = Folder(Buses + "3,10,0,0,1", Line + "2,2,3,1,0,open");

        Assert.Equal(0.9, file.VoltageAt("2"), 1e-8);
        Assert.Contains(
            "closed path between the sources at buses '1' and '3'", SupplyCheck.AsSwitched(file.Network, [], "").Single().Cause);
    }

    [Fact]
    public void Read_ALoopThatNoSwitchCanBreakIsSolvedAsItStands()
    {
        const string Ring = "branch,from,to,r_ohm,x_ohm,state,switchable\na,1,2,1,0,1,no\nb,2,3,1,0,1,no\nc,3,1,1,0,1,";

        Assert.Contains("branches a, b, c form a closed loop", Folder(Buses + "3,10,0,0,", Ring + "yes").Assumed());
        NetworkFile ring = Folder(Buses + "3,10,0,0,", Ring + "no");

        // 9 MW behind 1 ohm beside 2: V (1 - V) = 0.06.
        Assert.Contains("solved as it stands", ring.Assumed());
        Assert.Equal(0.5 + Math.Sqrt(0.19), ring.VoltageAt("2"), 1e-7);
    }

    /// <summary>
    /// With no load, ratios of 1 and 1.25 behind equal ohms meet halfway, and each loses (1 kV)² over its 10 ohm.
    /// </summary>
    [Fact]
    public void Read_TransformersInParallelWithDifferentRatiosCirculateACurrent()
    {
        NetworkFile file = Folder(
            Buses.With("9000", "0"), "branch,from,to,r_ohm,x_ohm,state,ratio\na,1,2,10,0,closed,1\nb,1,2,10,0,closed,1.25");

        Assert.Equal(0.9, file.VoltageAt("2"), 1e-7);
        Assert.Equal(200, file.Solve().LossKw, 1e-3);
    }

    [Fact]
    public void Read_ABusThatNothingCanSupplyIsAnErrorOnlyWithLoad()
    {
        Assert.Contains("nothing can supply are left out of the power flow: 3", Folder(Buses + "3,10,0,0,", Line).Assumed());
        AssertRefused(() => Folder(Buses + "3,10,5,0,", Line), "row 4", "nothing can supply it");
    }

    [Fact]
    public void Read_ANegativeLoadInjects() => Assert.Equal(1.1, Folder(Buses.With("9000", "-11000"), Line).VoltageAt("2"), 1e-8);

    [Fact]
    public void Read_SeveralLoadsAndGeneratorsOnABusAreTheirSum()
    {
        NetworkFile file = Read(
            ("buses.csv", Buses), ("branches.csv", Line), ("loads.csv", "bus,p_kw,q_kvar,profile\n2,700,50,shop\n2,300,0,"),
            ("generators.csv", "bus,p_kw,q_kvar,profile\n2,400,50,pv\n2,600,0,"));

        Assert.Equal(0.9, file.VoltageAt("2"), 1e-8);
        Assert.Equal(file.Parts(), file.Converted().Parts());
    }

    [Fact]
    public void Read_ATransformerOffItsNeutralTapWithRoundedFigures()
    {
        NetworkFile file = Read(
            ("buses.csv", BusHeader + "1,10,0,0,1\n2,10,0,0,\n3,0.4,0,0,"), ("branches.csv", Line.With("1,0,", "0,0,")),
            (
                "transformers.csv",
                "branch,from,to,rated_kva,uk_percent,copper_kw,to_kv,iron_kw,i0_percent,tap_percent\nT,2,3,100,2,2.01,0.42,0.2,0.19,5"
            ));

        Assert.Equal(1, file.VoltageAt("3"), 1e-4);
        Assert.Equal(0.2 / (1.05 * 1.05), file.Solve().LossKw, 1e-4);
    }

    [Fact]
    public void Convert_NamesStayTextAndNothingIsLost()
    {
        string[] names = ["<script>", "=1+1", "a,b", "../x", "Süd 7", "'@x", "5\" pipe", "-7", "#3", "a\nb"];
        Network random = TestNetworks.WithEveryElement(seed: 5, buses: names.Length, ties: 3, sources: 2);
        NetworkFile file = new(
            random with
            {
                Buses =
                [
                    .. random.Buses.Select(
                        (bus, index) => bus with { Id = names[index], Label = names[^(index + 1)], Position = (index, -0.5) }),
                ],
                Branches = [.. random.Branches.Select(branch => branch with { IsTransformer = true, MaxA = 100 * branch.ROhm })],
            },
            []);

        Assert.Equal(file.Parts(), file.Converted().Parts());
        Assert.Contains(
            "\n'=1+1,",
            System.Text.Encoding.UTF8.GetString(Formats.Networks.Tabular.NetworkWriter.Files(file.Network)[0].Content));
        Assert.Equal(names, IdList.Split(IdList.Join(names)));
    }

    [Fact]
    public void VoltageCollapse_FindsWhatTheNetworkCarriesAndItsWeakestBus()
    {
        VoltageCollapse collapse = VoltageCollapse.Find(Grid.Topologies.Topology.Build(new(TestNetworks.TwoBus(30_000)), [])!);

        Assert.Equal(25.0 / 30, collapse.Share, 0.001);
        Assert.Equal(1, collapse.WeakestBus);
    }
}
