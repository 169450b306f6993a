using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;
using Headroom.Formats.Exports;
using Headroom.Formats.Networks;
using Headroom.Formats.Tests.Networks;
using Headroom.Grid.Networks;
using Headroom.Testing;

namespace Headroom.Formats.Tests.Exports;

/// <summary>Networks written in each format, read back, and set against a Newton-Raphson flow of the original.</summary>
public sealed class RoundTripTests
{
    private const string Buses = "bus,kv,p_kw,q_kvar,source_pu,min_pu,max_pu\n1,110,0,0,1.02,,\n2,20,15000,6000,,0.95,1.06\n";

    private const string Transformer = "branch,from,to,rated_kva,uk_percent,copper_kw,from_kv,to_kv,iron_kw,i0_percent,"
        + "tap_step_percent,tap_min,tap_max,tap_position,tap_side\nT,1,2,25000,12,100,110,21,";

    [Theory]
    [InlineData("g.json")]
    [InlineData("g.dss")]
    [InlineData("g.m")]
    public void RandomNetworks_KeepTheirVoltagesAndImport(string path)
    {
        for (int seed = 0; seed < 30; seed++)
        {
            Network network = Random(seed, withCores: path != "g.dss");
            NewtonRaphson expected = NewtonRaphson.Solve(network, network.OpenBranches());

            NetworkFile back = network.As(path).ReadBack();

            Dictionary<string, double?> voltages = back.Voltages();
            Assert.All(
                network.Buses.Zip(expected.VoltagesPu), each => Assert.Equal(each.Second, voltages[each.First.Id]!.Value, 1e-7));
            if (network.Sources[0].XOhm == 0)
                Assert.Equal(expected.ImportKw, back.Solve().ImportKw, 1e-3);
        }
    }

    [Theory]
    [InlineData("g.json", "trafo:0", "from", "30,0.5")]
    [InlineData("g.json", "trafo:0", "to", "30,0.5")]
    [InlineData("g.dss", "T", "from", "0,0")]
    [InlineData("g.dss", "T", "to", "0,0")]
    public void Transformer_KeepsItsRatingsAndEveryTapPosition(string path, string id, string side, string core)
    {
        NetworkFile given = WithTransformer($"{core},1.25,-8,6,-2,{side}");
        CaseFiles files = given.Network.As(path);

        (Branch was, Branch now) = (given.Branch("T"), files.ReadBack().Branch(id));

        Assert.Empty(files.Warnings);
        Assert.Equal(25000 / Math.Sqrt(3) / 21, now.MaxA!.Value, 1e-6);
        Assert.Equal(25000 / Math.Sqrt(3) / 110, now.FromMaxA!.Value, 1e-6);
        Assert.Equal((15, 6), (now.Taps!.Positions.Count, now.Taps.Present));
        Assert.All(was.Taps!.Positions.Zip(now.Taps.Positions), each => Assert.Equal(
            [each.First.Step, each.First.Ratio, each.First.ROhm, each.First.XOhm, each.First.GUs, each.First.BUs],
            new[] { each.Second.Step, each.Second.Ratio, each.Second.ROhm, each.Second.XOhm, each.Second.GUs, each.Second.BUs },
            (a, b) => Math.Abs(a - b) < 1e-6));
    }

    /// <summary>Our reader takes the core for a T's, so the written figures are solved here as OpenDSS solves them.</summary>
    [Fact]
    public void OpenDss_WithTheCoreOnItsSecondWinding_HasOurLossAndVoltage()
    {
        Network network = WithTransformer("80,2,1.25,-8,6,-2,from").Network;
        NewtonRaphson expected = NewtonRaphson.Solve(network, []);
        string script = network.As("g.dss").Text();
        double Given(string before) =>
            double.Parse(Regex.Match(script, $@" {before}([-+.\dE]+)").Groups[1].Value, CultureInfo.InvariantCulture);
        Complex series = new Complex(Given("%loadloss="), Given("xhl=")) / 100, load = new Complex(15, 6) / 25;
        Complex core = new Complex(Given("%noloadloss="), -Given("%imag=")) / 100;
        double source = 1.02 * 110 / Given(@"kvs=\[") / Given("tap=");
        Complex voltage = 1, current = 0;
        for (int turn = 0; turn < 100; turn++)
            voltage = source - (series * (current = Complex.Conjugate(load / voltage) + (core * voltage)));

        Assert.Equal(expected.VoltagesPu[1], voltage.Magnitude * 21 / 20, 1e-5);
        Assert.Equal(expected.LossKw, 25000 * ((source * current.Real) - load.Real), 0.005);
    }

    [Fact]
    public void Regulator_ReachesPandapowerAndOpenDss_AndIsNamedForMatpower()
    {
        Network given = WithTransformer("0,0,1.25,-8,6,-2,from").Network;
        Branch tapped = given.Branches[0];
        Network network = given with { Branches = [tapped with { Taps = tapped.Taps! with { Regulator = new(0.99, 1.02) } }] };

        Assert.Equal(
            new Regulator(0.99, 1.02) { Acts = false }, network.As("g.json").ReadBack().Network.Branches[0].Taps!.Regulator);
        Assert.Contains("run_control=True", network.As("g.json").Warned());
        Assert.Matches(@"winding=2 tapwinding=1 ptratio=96\.225.* vreg=120\.6 band=3\.6 ", network.As("g.dss").Text());
        Assert.Contains("no place for: tap ranges, regulators", network.As("g.m").Warned());
    }

    [Theory]
    [InlineData("g.json")]
    [InlineData("g.dss")]
    public void Lines_KeepTheirLimitsLengthsAndSwitches(string path)
    {
        NetworkFile given = NetworkText.Folder(
            "bus,kv,p_kw,q_kvar,source_pu,min_pu,max_pu,x,y\n1,10,0,0,1,,,7.5,48\n2,10,9,1,,0.94,1.04,7.6,48\n"
            + "3,10,9,1,,0.94,1.04,,\n",
            "branch,from,to,r_ohm,x_ohm,state,max_a,length_km,switchable,opens_at,in_service\n1,1,2,1,2,closed,200,2.5,no,,\n"
            + "2,2,3,1,2,closed,,3,yes,to,\n3,1,3,1,2,open,90,4,yes,from,\n4,1,3,1,2,open,90,5,no,,no\n");

        Network back = given.Network.As(path).ReadBack().Network;

        Assert.Equal(given.Network.Branches.Select(Facts), back.Branches.Select(Facts));
        Assert.Equal(given.Network.Buses.Select(bus => bus.Position), back.Buses.Select(bus => bus.Position));
        Assert.Equal(new VoltageBand(0.94, 1.04), back.Buses[2].Band);

        static object Facts(Branch line) =>
            (line.Closed, line.MaxA, line.LengthKm, line.Switchable, line.OpensAt, line.InService);
    }

    [Theory]
    [InlineData("g.json", "")]
    [InlineData("g.dss", "next to no impedance get a reactance of 1e-7 pu on 1 MVA: s.")]
    [InlineData("g.m", "next to no impedance get a reactance of 1e-7 pu on 1 MVA: s.")]
    public void BranchWithoutImpedance_IsABusSwitchOrGetsATinyReactance(string path, string warning)
    {
        CaseFiles files = NetworkText.Folder(
            "bus,kv,p_kw,q_kvar,source_pu\n1,10,0,0,1\n2,10,0,0,\n3,10,9000,0,\n4,10,0,0,\n",
            "branch,from,to,r_ohm,x_ohm,state\ns,1,2,0,0,closed\na,2,3,2,0,closed\nb,3,2,2,0,closed\nc,3,4,1,1,open\n")
            .Network.As(path);

        // 9,000 kW behind 1 ohm at 10 kV leave 0.9 pu.
        Assert.Equal(0.9, files.ReadBack().Voltages()["3"]!.Value, 1e-8);
        Assert.Null(files.ReadBack().Voltages()["4"]);
        Assert.Contains(warning, files.Warned());
        Assert.Equal(warning == "", files.ReadBack().Network.Branches.Any(branch => branch is { ROhm: 0, XOhm: 0 }));
    }

    [Fact]
    public void Matpower_NamesTheLossThatItsBranchesLack()
    {
        Network network = TestNetworks.TwoBus(100);

        // 50 µS at 10 kV draw 5 kW.
        Assert.Contains(
            "branch losses leave out: 1 (1 branch of 5 kW)",
            (network with { Branches = [network.Branches[0] with { GUs = 50 }] }).As("g.m").Warned());
    }

    private static NetworkFile WithTransformer(string rest) => NetworkText.Read(
        ("buses.csv", Buses), ("branches.csv", "branch,from,to,r_ohm,x_ohm,state\n"), ("transformers.csv", Transformer + rest));

    /// <summary>Sources have an impedance on every second seed.</summary>
    private static Network Random(int seed, bool withCores)
    {
        Network network = TestNetworks.WithEveryElement(seed, buses: 25, ties: 3, sources: 1 + (seed % 3));
        return network with
        {
            Branches = [.. network.Branches.Select(branch =>
                branch.Ratio != 1 || network.Buses[branch.From].Kv != network.Buses[branch.To].Kv
                    ? branch with { IsTransformer = true, GUs = withCores ? branch.GUs : 0 }
                    : branch)],
            Sources = [.. network.Sources.Select(source => source with { ROhm = seed % 2 * 0.1, XOhm = seed % 2 * 0.7 })],
            Generators = [.. network.Generators, new ExistingGenerator(0, 70, 10)],
        };
    }
}
