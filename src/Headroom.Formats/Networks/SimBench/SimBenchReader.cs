using Headroom.Formats.Networks.Checking;
using Headroom.Formats.Tables;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Networks.SimBench;

/// <summary>Reads a folder in SimBench's CSV format, as its own converter to pandapower does. Its powers are in MW.</summary>
internal sealed class SimBenchReader(SimBenchTables tables, NetworkDraft draft)
{
    private static readonly string[] PowerLimits = ["pMin", "pMax", "qMin", "qMax"];

    /// <summary>By the index of a bus.</summary>
    private readonly List<(double? Pu, double Degrees)> setPoints = [];

    public void Read()
    {
        ReadNodes();
        new SimBenchBranches(tables, draft, SetPointPu).Read();
        foreach (TableRow row in tables.Plain("Transformer3W"))
            draft.Refuse(
                new Origin(tables.Path("Transformer3W")!, $"row {row.Number}"), "a three-winding transformer is not modelled",
                "Replace it by transformers of two");
        foreach (SimBenchRow row in tables.Rows("ExternalNet"))
            ReadInfeed(row, "ExtNet", profile: null);
        foreach (SimBenchRow row in WithProfiles("Load"))
            AddLoad(row, row.Bus("node"), "Load", row.Text("profile"));
        foreach (SimBenchRow row in WithProfiles("RES"))
            ReadInfeed(row, "RES", row.Text("profile"));
        foreach (SimBenchRow row in WithProfiles("PowerPlant"))
            ReadInfeed(row, "PP", row.Text("profile"));
        foreach (SimBenchRow row in WithProfiles("Storage"))
        {
            ExistingGenerator unit =
                new(row.Bus("node"), -1000 * row.Number("pStor"), -1000 * row.Number("qStor"), row.Text("profile"));
            draft.LeaveOut(row.Id, new Extent("unit", unit.PKw, "kW"), "storage units keep their given power, as generators");
            draft.Generators.Add((unit, row.Origin));
        }
        foreach (SimBenchRow row in tables.Rows("Shunt"))
        {
            int bus = row.Bus("node");
            double ratio = draft.Kv(bus) / (row.Optional("vmR") ?? draft.Kv(bus));
            double scale = 1000 * ratio * ratio * (row.Optional("step") ?? 1);
            draft.AddShunt(bus, scale * row.Number("p0"), -scale * row.Number("q0"));
        }
        foreach (TableRow row in tables.Plain("StudyCases"))
            draft.LeaveOut(row[0], new Extent("case"), "the study cases are not used", "A study can list its own scenarios");
    }

    private double? SetPointPu(int bus) => bus == NetworkDraft.NoBus ? double.NaN : setPoints[bus].Pu;

    private SimBenchRow[] WithProfiles(string table)
    {
        SimBenchRow[] rows = tables.Rows(table);
        if (rows.Any(row => row.Text("profile") is not null))
            tables.AddSeries($"{table}Profile");
        return rows;
    }

    private void ReadNodes()
    {
        Dictionary<string, SimBenchRow> places = tables.ById("Coordinates");
        foreach (SimBenchRow row in tables.Rows("Node"))
        {
            SimBenchRow? place = places.GetValueOrDefault(row.Text("coordID") ?? "");
            Bus bus = new(row.Id, row.Number("vmR"))
            {
                Position = (place?.Optional("x"), place?.Optional("y")) is ({ } x, { } y) ? (x, y) : null,
            };
            draft.AddBus(bus.Within(row.Optional("vmMin"), row.Optional("vmMax")), row.Origin);
            setPoints.Add((row.Optional("vmSetp"), row.Optional("vaSetp") ?? 0));
        }
    }

    private void AddLoad(SimBenchRow row, int bus, string suffix, string? profile) => draft.Loads.Add(
        (new Load(bus, 1000 * row.Number($"p{suffix}"), 1000 * row.Number($"q{suffix}"), profile ?? Load.DefaultProfile),
            row.Origin));

    /// <summary>External nets, power plants and renewables are each a source or a generator, as their calc_type says.</summary>
    private void ReadInfeed(SimBenchRow row, string suffix, string? profile)
    {
        int bus = row.Bus("node");
        switch (row.Text("calc_type")?.ToLowerInvariant())
        {
            case "vavm" or "vmva":
                double degrees = bus == NetworkDraft.NoBus ? 0 : setPoints[bus].Degrees;
                draft.Sources.Add((new Source(bus, HeldPu()) { AngleDegrees = degrees }, row.Origin));
                draft.LeaveOutSourceLimits(
                    row.Id, PowerLimits.Where(row.Columns.ContainsKey).Select(name => (name, row.Optional(name))));
                break;
            case "pvm" or "vmp":
                draft.VoltageControls.Add(new VoltageControl(draft.Generators.Count, row.Id, HeldPu()));
                draft.Generators.Add((new ExistingGenerator(bus, 1000 * row.Number($"p{suffix}"), 0, profile), row.Origin));
                break;
            case "pq" or "qp":
                double kvar = 1000 * row.Optional($"q{suffix}") ?? 0;
                draft.Generators.Add((new ExistingGenerator(bus, 1000 * row.Number($"p{suffix}"), kvar, profile), row.Origin));
                break;
            case "ward" when suffix == "ExtNet":
                AddLoad(row, bus, suffix, profile);
                draft.AddShunt(bus, 1000 * row.Optional("pWardShunt") ?? 0, -1000 * row.Optional("qWardShunt") ?? 0);
                break;
            default:
                draft.Refuse(
                    row.At("calc_type"), $"the calc_type '{row.Text("calc_type")}' is not modelled", "Give vavm, pvm or pq");
                break;
        }

        double HeldPu()
        {
            if (SetPointPu(bus) is null)
                draft.Refuse(row.Origin, $"'{row.Id}' holds the voltage of a node that has no vmSetp", "Give one in Node.csv");
            return SetPointPu(bus) ?? double.NaN;
        }
    }
}
