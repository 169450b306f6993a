using System.Text.RegularExpressions;
using Headroom.Formats.Inputs;
using Headroom.Formats.Networks;
using Headroom.Formats.Tests.Exports;
using Headroom.Grid.Networks;
using Headroom.Grid.PowerFlow;
using Headroom.Testing;
using static Headroom.Formats.Tests.Networks.NetworkText;

namespace Headroom.Formats.Tests.Networks;

/// <summary>Our own tables of a three-phase network. The stored folder has every one of them, and must always open.</summary>
public class PhaseTableTests
{
    private const string Buses = "bus,kv,p_kw,q_kvar,source_pu\n1,10,0,0,1\n2,10,0,0,\n";

    internal static (string Name, string Text)[] Stored { get; } =
    [
        .. Directory.GetFiles(Checkout.Path("tests/Headroom.Formats.Tests/Networks/Stored/tables-format-2"))
            .Order(StringComparer.Ordinal)
            .Select(path => (Path.GetFileName(path), File.ReadAllText(path))),
    ];

    /// <summary>By DSS C-API 0.14.5, on a script of the same network.</summary>
    [Theory]
    [InlineData(null)]
    [InlineData("folder")]
    [InlineData("g.dss")]
    public void Stored_HasTheFiguresOfOpenDss(string? through)
    {
        NetworkFile file = through is null ? Read(Stored) : Read(Stored).Network.As(through).ReadBack();
        NetworkFlow flow = file.Solve();

        Assert.Equal(19.92698, flow.LossKw, 1e-4);
        Assert.Equal(
            [1.035253, 1.022485, 1.038154, 1.033364, 1.019665, 1.033260, 1.029676, 1.028093, 1.026646],
            ((string[])["mid", "pump", "mill", "house"]).SelectMany(file.PhasesAt), (a, b) => Math.Abs(a - b) < 1e-6);
        Assert.Equal((4, 1), (file.Branch("reg").Taps!.Positions[flow.Taps[0]].Step, flow.ShuntSteps["bank"]));
    }

    /// <summary>With each setting of a control away from its usual value.</summary>
    [Theory]
    [InlineData("folder", "0.5,mid,2 3 1,7,0.1,0.2,0.3")]
    [InlineData("g.dss", ",mid,2 2 2,7,0.1,0.2,")]
    [InlineData("g.dss", "0.5,,,,,,0.3")]
    public void Controls_KeepEverySetting(string through, string watching)
    {
        NetworkFile given = With(
            ("phase_relays.csv",
                "branch,relay,winding,limb,delay_s,inverse_time,most_steps,ceiling_pu,reverse_kw,reverse_min_pu,reverse_max_pu,"
                + "reverse_delay_s,neutral_delay_s,compensation_z_ohm,remote_bus,remote_legs,remote_kv,reverse_r_ohm,"
                + $"reverse_x_ohm,reverse_z_ohm\nreg,vr,2,highest,20,yes,3,1.08,50,0.98,1.01,40,4,{watching}"),
            ("phase_capacitor_controls.csv",
                "shunt,senses,on_setting,off_setting,branch,end,voltage_phase,current_phase,override_min_v,override_max_v,"
                + "override_bus,least_kvar,on_delay_s,off_delay_s,dead_time_s\n"
                + "bank,power-factor,0.9,1.05,trunk,to,mean,3,6800,7700,head,120,5,6,7"));
        static string Settings(NetworkFile file)
        {
            Relay relay = file.Branch("reg").Taps!.Regulator!.Relay!;
            CapacitorControl control = file.Network.Shunts.Single().Control!;
            string remote = relay.Remote is { } far ? $"{file.Network.Buses[far.Bus].Id} {far.RatedKv} {far.Legs[1]}" : "";
            return Regex.Replace(
                $"{relay with { Remote = null }} {remote} {control with { OverrideBus = null }} "
                    + file.Network.Buses[control.OverrideBus!.Value].Id,
                @"\d+\.\d+", number => $"{double.Parse(number.Value):G8}");
        }

        Assert.Contains("Phase = Highest, DelayS = 20, IsInverseTime = True, MostSteps = 3, CeilingPu = 1.08", Settings(given));
        Assert.Equal(Settings(given), Settings(given.Network.As(through).ReadBack()));
    }

    [Theory]
    [InlineData("folder")]
    [InlineData("g.dss")]
    public void Seeded_ReadBackToTheSameFlow(string through) => Assert.All(Enumerable.Range(0, 8), seed =>
    {
        NetworkFile given = new(UnbalancedNetworks.Draw(seed, loops: seed % 3), []), back = given.Network.As(through).ReadBack();

        Assert.Equal(given.Solve().LossKw, back.Solve().LossKw, 1e-5);
        Assert.All(given.Network.Buses, bus =>
            Assert.Equal(given.PhasesAt(bus.Id), back.PhasesAt(bus.Id), (a, b) => Math.Abs(a - b) < 1e-7));
    });

    /// <summary>3 MW on one phase behind 1 ohm draw as 9 MW on three would.</summary>
    [Fact]
    public void Written_ByHand_NeedsOnlyTheFormatTheNodesAndTheLegs()
    {
        NetworkFile file = Read(
            ("buses.csv", Buses), ("network_format.csv", "format,phases\n2,3"), ("loads.csv", "bus,p_kw,q_kvar,legs\n2,3000,0,2"),
            ("branches.csv", "branch,from,to,r_ohm,x_ohm,state,from_nodes\na,1,2,1,0,closed,2"));

        Assert.Equal(0.9, Assert.Single(file.PhasesAt("2")), 1e-7);
    }

    [Fact]
    public void WithoutTheFormat_ColumnsOfPhasesAreNamed_AndTablesRefused()
    {
        Assert.Contains("not used: from_nodes", Folder(Buses, "branch,from,to,r_ohm,x_ohm,state,from_nodes\na,1,2,1,0,closed,2")
            .Assumed());
        AssertRefused(
            () => Read([.. Stored.Where(file => file.Name != "network_format.csv")]), "phase_lines, but network_format.csv");
    }

    [Theory]
    [InlineData("network_format", "format", "3", "format 3, of a later release")]
    [InlineData("network_format", "phases", "2", "Write one of balanced, 3")]
    [InlineData("phase_lines", "conductor", "4", "there is no conductor 4 here")]
    [InlineData("phase_lines", "r_ohm", "-1", "the resistance is negative")]
    [InlineData("phase_lines", "branch", "x", "there is no branch 'x'")]
    [InlineData("phase_windings", "coils", "1-2", "1>2 2>3 3>1")]
    [InlineData("phase_windings", "coil_kv", "0", "0 is not above 0")]
    [InlineData("phase_windings", "x_percent", "4", "it needs 0 values")]
    [InlineData("phase_windings", "side", "to", "windings on one side only")]
    [InlineData("phase_sources", "bus", "mid", "there is no source at a bus 'mid'")]
    [InlineData("phase_shunts", "steps_closed", "3", "no whole number from 0 to 2")]
    [InlineData("phase_capacitor_controls", "branch", "x", "there is no branch 'x' to sense")]
    [InlineData("phase_relays", "winding", "3", "no whole number from 1 to 2")]
    [InlineData("phase_laws", "law", "power", "there is a law 'power' already")]
    [InlineData("loads", "law", "law", "there is no law 'law'")]
    [InlineData("loads", "legs", "1>1", "cannot be read")]
    public void BadCell_IsRefusedWithItsPlace(string table, string column, string cell, string cause) =>
        AssertRefused(() => WithCell($"{table}.csv", 1, column, cell), $"{table}.csv, row 2, column {column}", cause);

    [Fact]
    public void AnyCell_WithAnyValue_IsReadOrRefused() => Assert.All(
        from file in Stored
        let rows = file.Text.TrimEnd().Split('\n')
        from column in rows[0].Split(',')
        from row in new[] { 1, rows.Length - 1 }.Distinct()
        from cell in (string[])["", "0", "-1", "4 4", "1e300", "#N/A"]
        select (file.Name, row, column, cell),
        each =>
        {
            Exception? thrown = Record.Exception(() => WithCell(each.Name, each.row, each.column, each.cell));
            Assert.True(thrown is InputException || (thrown is null && each.cell != "#N/A"), $"{thrown}");
        });

    private static NetworkFile With(params (string Name, string Text)[] files) => Read([.. Stored.Select(
        file => Array.Exists(files, other => other.Name == file.Name)
            ? Array.Find(files, other => other.Name == file.Name)
            : file)]);

    private static NetworkFile WithCell(string name, int row, string column, string cell)
    {
        string[][] rows =
            [.. Stored.Single(file => file.Name == name).Text.TrimEnd().Split('\n').Select(line => line.Split(','))];
        rows[row][Array.IndexOf(rows[0], column)] = cell;
        return With((name, string.Join('\n', rows.Select(cells => string.Join(',', cells)))));
    }
}
