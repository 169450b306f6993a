using System.Text.Json;
using Headroom.Formats.Inputs;
using Headroom.Formats.Networks;
using Headroom.Formats.Networks.Opening;
using Headroom.Formats.Tables;
using Headroom.Grid.Networks;
using Headroom.Grid.PowerFlow;
using Headroom.Grid.Topologies;
using Headroom.Testing;

namespace Headroom.Formats.Tests.Networks;

/// <summary>Files that others have published, in the folder that the variable PUBLIC_DATA names.</summary>
[Trait("Needs", "public-data")]
public class PublicFileTests
{
    [Theory(Explicit = true)]
    [InlineData("matpower/case33bw.m", 202.677, 0.91309, "18")]
    [InlineData("matpower/case69.m", 224.992, 0.90919, "65")]
    [InlineData("matpower/case118zh.m", 1298.092, 0.86880, "77")]
    [InlineData("matpower/case136ma.m", 320.364, 0.93065, "117")]
    [InlineData("matpower/case141.m", 632.696, 0.92786, "87")]
    [InlineData("matpower/case16ci.m", 312.777, 0.98113, "12")]
    [InlineData("matpower/case70da.m", 341.427, 0.88389, "67")]
    [InlineData("matpower/case533mt_hi.m", 175.124, 0.95875, "295")]
    [InlineData("matpower/case18.m", 260.188, 1.02677, "8")]
    [InlineData("matpower/case4_dist.m", 52.791, null, null)]
    [InlineData("pandapower/mv_oberrhein.json", 1017.697, 0.97562, null)]
    [InlineData("pandapower/case33bw.json", 202.677, 0.91309, "17")]
    [InlineData("pandapower/cigre_mv.xlsx", 181.485, 0.94380, null)]
    [InlineData("simbench/1-LV-rural1--0-no_sw", 1.4410, null, null)]
    [InlineData("large/reds202", 548.895, 0.95742, "201")]
    [InlineData("large/reds880", 1496.442, 0.95607, "769")]
    [InlineData("large/reds10560", 17373.886, 0.95501, "7809")]
    [InlineData("large/system415", 708.942, 0.93008, "31")]
    public void Read_HasItsStatedFiguresBeforeAndAfterConvert(string path, double lossKw, double? lowestPu, string? lowestBus)
    {
        NetworkFile file = Read(path);
        double lowest = file.Solve().VoltagesPu.Min()!.Value;

        Assert.Equal(lossKw, file.Solve().LossKw, 0.001);
        Assert.Equal(lowestPu ?? lowest, lowest, 1e-5);
        Assert.Equal(lowest, lowestBus is null ? lowest : file.VoltageAt(lowestBus), 1e-9);
        Assert.Equal(file.Parts(), file.Converted().Parts());
    }

    /// <summary>Rows count from 1. Each load follows the columns of its profile for P and for Q.</summary>
    [Theory(Explicit = true)]
    [InlineData(1000, 0.5336)]
    [InlineData(18_000, 0.7936)]
    public void SimBench_LosesWhatPandapowerDoesInARowOfItsYear(int row, double lossKw)
    {
        NetworkFile file = Read("simbench/1-LV-rural1--0-no_sw").Converted();
        Table[] tables = [.. file.Series.Select(series => TableReader.Read(series.Csv(), series.Name))];
        double Value(string name) => tables.Where(table => table.Column(name) >= 0)
            .Select(table => table.Number(table.Rows[row - 1], table.Column(name), [])!.Value).Single();
        Network network = file.Network with
        {
            Loads =
            [
                .. file.Network.Loads.Select(load => load with
                {
                    PKw = load.PKw * Value($"{load.Profile}_pload"),
                    QKvar = load.QKvar * Value($"{load.Profile}_qload"),
                }),
            ],
            Generators = [.. file.Network.Generators.Select(unit => unit with { PKw = unit.PKw * Value(unit.Profile!) })],
        };

        Assert.All(tables, table => Assert.Equal(35_136, table.Rows.Count));
        Assert.Equal(lossKw, network.Solve([]).LossKw, 1e-4);
    }

    [Theory(Explicit = true)]
    [InlineData("opendss/33_barras.dss", 33, 202.677)]
    [InlineData("opendss/69_barras.dss", 69, 224.952)]
    public void OpenDss_WithItsTiesOpen(string path, int firstTie, double lossKw)
    {
        NetworkFile file = Read(path);
        NetworkFlow flow =
            file.Network.Solve(Enumerable.Range(firstTie, 5).Select(line => file.Network.BranchesById()[$"L{line}"]));

        Assert.Equal(lossKw, flow.LossKw, 0.01 * lossKw);
        Assert.Equal(firstTie == 33 ? 0.91309 : 0.90919, flow.VoltagesPu.Min()!.Value, 1e-3);
        Assert.Equal(file.Parts(), file.Converted().Parts());
    }

    /// <summary>Each folder has the results of OpenDSS itself, with its controls off and on.</summary>
    [Theory(Explicit = true)]
    [InlineData("csiro_j")]
    [InlineData("ieee_eulv")]
    [InlineData("ieee13")]
    [InlineData("ieee34")]
    [InlineData("ieee123")]
    [InlineData("ieee37")]
    [InlineData("ieee4_dy")]
    [InlineData("ieee4_yd")]
    [InlineData("ieee4_oyod")]
    [InlineData("smartds_small")]
    [InlineData("ckt5")]
    [InlineData("j1")]
    [InlineData("ieee8500")]
    [InlineData("ieee342")]
    public void OpenDss_MatchesItsEngineAtEveryNode(string feeder)
    {
        JsonElement results = JsonElement.Parse(File.ReadAllBytes(Find($"feeders/{feeder}/opendss.json")));
        Network given = Read($"feeders/{feeder}/{results.GetProperty("master").GetString()}").Network;
        foreach (bool acting in (bool[])[false, true])
        {
            (JsonElement expected, Network network) = (results.GetProperty(acting ? "on" : "off"), given.WithControls(acting));
            NetworkFlow flow = network.WithLoops(network.OpenBranches()).Solve(network.OpenBranches());
            Dictionary<string, double> nodesPu = network.Buses.Zip(flow.Phases)
                .SelectMany(bus => bus.First.Phases!.Nodes.Zip(
                    bus.Second?.NodesPu ?? [], (node, pu) => KeyValuePair.Create($"{bus.First.Id}.{node}", pu.Magnitude)))
                .ToDictionary(StringComparer.OrdinalIgnoreCase);

            Assert.Equal(1, flow.LossKw / expected.GetProperty("loss_kw").GetDouble(), 1e-4);
            Assert.All(
                expected.GetProperty("v_pu").EnumerateObject(),
                node => Assert.Equal(node.Value.GetDouble(), nodesPu[node.Name], 1e-5));
            Assert.All(network.RegulatedTaps().Zip(flow.Taps), tap => Assert.Equal(
                expected.GetProperty("taps").GetProperty(tap.First.Changer.Regulator!.Relay!.Id.ToLowerInvariant()).GetDouble(),
                tap.First.Changer.Positions[tap.Second].Step));
        }
    }

    /// <summary>Each row starts from the taps as written.</summary>
    [Fact(Explicit = true)]
    public void OpenDss_Ieee123LosesWhatItsEngineDoesOverADay()
    {
        Network network = Read("feeders/ieee123/123Bus/IEEE123Master.dss").Network;
        Topology topology = Topology.Build(new PerUnitNetwork(network), network.OpenBranches())!;
        Table day = TableReader.Read(File.ReadAllBytes(Find("../studies/one-day.csv")), "one-day.csv");

        Assert.Equal(
            59.735, day.Rows.Average(row => NetworkFlow.Solve(topology, day.Number(row, day.Column("load"), [])!.Value)!.LossKw),
            0.001);
    }

    /// <summary>By pandapower.</summary>
    [Fact(Explicit = true)]
    public void Matpower_AMeshIsSolvedAsItStands() => Assert.Equal(13393.272, Read("matpower/case14.m").Solve().LossKw, 0.1);

    [Theory(Explicit = true)]
    [InlineData("pandapower/multivoltage.json", 0.84248, 1.03257)]
    [InlineData("pandapower/european_lv_asymmetric.json", 0.99624, 1.06797)]
    public void Pandapower_HasItsStatedVoltagesBeforeAndAfterConvert(string path, double lowestPu, double highestPu) =>
        Assert.All([Read(path), Read(path).Converted()], file =>
        {
            NetworkFlow flow = file.Solve();
            (double Low, double High)[] ranges =
                [.. file.Network.Buses.Index().Where(bus => !bus.Item.IsInternal).Select(bus => flow.RangeOf(bus.Index)!.Value)];

            Assert.Equal(lowestPu, ranges.Min(range => range.Low), 1e-5);
            Assert.Equal(highestPu, ranges.Max(range => range.High), 1e-5);
        });

    [Theory(Explicit = true)]
    [InlineData("asym-line")]
    [InlineData("asym-load")]
    public void PowerGridModel_MatchesItsAsymmetricOutput(string name)
    {
        NetworkFile file = Read($"pgm/{name}/input.json");
        JsonElement output = JsonElement.Parse(File.ReadAllBytes(Find($"pgm/{name}/asym_output.json")));

        foreach (JsonElement node in output.GetProperty("data").GetProperty("node").EnumerateArray())
        {
            Bus bus = file.Network.Buses.Single(each => each.Id == $"{node.GetProperty("id")}");
            double[] expected =
                [.. node.GetProperty("u").EnumerateArray().Select(u => Math.Sqrt(3) * u.GetDouble() / bus.Kv / 1000)];

            Assert.Equal(expected, file.PhasesAt(bus.Id), (a, b) => Math.Abs(a - b) < 1e-8);
            Assert.Equal(expected, file.Converted().PhasesAt(bus.Id), (a, b) => Math.Abs(a - b) < 1e-8);
        }
    }

    /// <summary>Voltages, and the power at both ends of every closed branch.</summary>
    [Theory(Explicit = true)]
    [InlineData("1os2msr")]
    [InlineData("line")]
    [InlineData("vision-validation-network")]
    public void PowerGridModel_MatchesItsOutputWithinItsTolerances(string name)
    {
        JsonElement Json(string file) => JsonElement.Parse(File.ReadAllBytes(Find($"pgm/{name}/{file}")));
        (JsonElement output, JsonElement tolerances) = (Json("sym_output.json").GetProperty("data"), Json("params.json"));
        NetworkFile file = Read($"pgm/{name}/input.json");
        NetworkFlow flow = file.Solve();
        Dictionary<string, int> branches = file.Network.BranchesById();
        void Near(JsonElement row, string attribute, double actual)
        {
            JsonElement absolute = tolerances.GetProperty("atol");
            absolute = absolute.ValueKind == JsonValueKind.Object ? absolute.GetProperty(attribute) : absolute;
            double expected = row.GetProperty(attribute).GetDouble();
            Assert.Equal(
                expected, actual, absolute.GetDouble() + (tolerances.GetProperty("rtol").GetDouble() * Math.Abs(expected)));
        }

        foreach (JsonElement node in output.GetProperty("node").EnumerateArray())
        {
            Bus bus = file.Network.Buses.Single(each => each.Id == node.GetProperty("id").ToString());
            Near(node, "u", 1000 * bus.Kv * file.VoltageAt(bus.Id));
        }
        foreach (JsonElement row in output.EnumerateObject().Where(kind => kind.Name is "line" or "link" or "transformer")
            .SelectMany(kind => kind.Value.EnumerateArray()))
        {
            int branch = branches[row.GetProperty("id").ToString()];
            if (!file.Network.Branches[branch].Closed)
                continue;
            Near(row, "p_from", 1000 * flow.Branches[branch].FromKw);
            Near(row, "q_from", 1000 * flow.Branches[branch].FromKvar);
            Near(row, "p_to", 1000 * flow.Branches[branch].ToKw);
            Near(row, "q_to", 1000 * flow.Branches[branch].ToKvar);
        }
        Assert.Equal(file.Parts(), file.Converted().Parts());
    }

    private static NetworkFile Read(string path)
    {
        (DiskFiles files, string entry) = DiskFiles.Around(Find(path));
        return NetworkReader.Read(files, entry);
    }

    private static string Find(string path)
    {
        string? found = PublicData.Find(path);
        Assert.SkipWhen(found is null, PublicData.Missing(path));
        return found;
    }
}
