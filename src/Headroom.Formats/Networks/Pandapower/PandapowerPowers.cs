using Headroom.Formats.Networks.Checking;
using Headroom.Formats.Networks.Json;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Networks.Pandapower;

/// <summary>What stands on the buses of a pandapower network: sources, loads, generators and shunts.</summary>
internal sealed class PandapowerPowers(PandapowerTables tables, NetworkDraft draft, IReadOnlySet<int> deadBuses)
{
    private static readonly string[] Phases = ["a", "b", "c"];
    private static readonly string[] PowerLimits = ["min_p_mw", "max_p_mw", "min_q_mvar", "max_q_mvar"];

    public void Read()
    {
        foreach ((JsonRow row, int bus) in InService("ext_grid"))
            AddSource(row, bus);
        ReadLoads();
        ReadGenerators();
        foreach ((JsonRow row, int bus) in InService("shunt"))
            ReadShunt(row, bus);
    }

    private static Extent ExtentOf(JsonRow row, string table)
    {
        double kw = 1000 * (row.Glance("p_mw") + row.Glance("ps_mw") + row.Glance("pn_mech_mw")
            + Phases.Sum(phase => row.Glance($"p_{phase}_mw")));
        return table switch
        {
            "ext_grid" => new Extent("source"),
            "shunt" => Extent.Shunt(1000 * row.Glance("q_mvar")),
            "sgen" or "asymmetric_sgen" or "gen" or "storage" => Extent.Generator(kw),
            _ => Extent.Load(kw),
        };
    }

    /// <summary>A column of text that has gone through a data frame says 'nan' where it was empty.</summary>
    private static string? Profile(JsonRow row) => row.Text("profile") is not "nan" and var profile ? profile : null;

    private IEnumerable<(JsonRow Row, int Bus)> InService(string table)
    {
        foreach (JsonRow row in tables.Rows(table))
        {
            int bus = row.Bus("bus");
            if (row.Number("in_service", 1) != 0 && !deadBuses.Contains(bus))
                yield return (row, bus);
            else
                draft.LeaveOut(row.Name, ExtentOf(row, table), PandapowerReader.OutOfService);
        }
    }

    private void AddSource(JsonRow row, int bus)
    {
        FaultPower? fault =
            row.Optional("s_sc_max_mva") is > 0 and var mva ? new(mva, row.Number("rx_max", FaultPower.UsualRx)) : null;
        draft.Sources.Add((new Source(bus, row.Number("vm_pu")) { Fault = fault }, row.Origin));
        draft.LeaveOutSourceLimits(row.Name, PowerLimits.Select(limit => (limit, row.Optional(limit))));
    }

    private void ReadLoads()
    {
        bool dependOnVoltage = tables.Options.Flag("voltage_depend_loads", true);
        foreach ((JsonRow row, int bus) in InService("load"))
        {
            double Share(string kind, string power) =>
                (row.Optional($"const_{kind}_{power}_percent") ?? row.Optional($"const_{kind}_percent") ?? 0) / 100;
            VoltageResponse response = new(Share("z", "p"), Share("i", "p"), Share("z", "q"), Share("i", "q"));
            if (dependOnVoltage && response != new VoltageResponse(0, 0, 0, 0))
                draft.LoadResponses[draft.Loads.Count] = response;
            AddLoad(row, bus, (row.Number("p_mw"), row.Number("q_mvar")));
        }
        foreach ((JsonRow row, int bus) in InService("asymmetric_load"))
            AddLoad(row, bus, Balanced(row));
        foreach ((JsonRow row, int bus) in InService("motor"))
        {
            double mw = row.Number("pn_mech_mw") * row.Number("loading_percent") / row.Number("efficiency_percent");
            double cos = row.Number("cos_phi");
            AddLoad(row, bus, (mw, mw * Math.Sqrt(1 - (cos * cos)) / cos));
        }
        foreach ((JsonRow row, int bus) in InService("ward"))
        {
            Load load = new(bus, 1000 * row.Number("ps_mw"), 1000 * row.Number("qs_mvar"), Profile(row) ?? Load.DefaultProfile);
            draft.Loads.Add((load, row.Origin));
            draft.AddShunt(bus, 1000 * row.Number("pz_mw"), -1000 * row.Number("qz_mvar"));
        }
    }

    private void ReadGenerators()
    {
        foreach ((JsonRow row, int bus) in InService("sgen"))
            AddGenerator(row, bus, (row.Number("p_mw"), row.Number("q_mvar")));
        foreach ((JsonRow row, int bus) in InService("asymmetric_sgen"))
            AddGenerator(row, bus, Balanced(row));
        foreach ((JsonRow row, int bus) in InService("storage"))
        {
            draft.LeaveOut(
                row.Id, new Extent("unit", 1000 * row.Glance("p_mw"), "kW"),
                "storage units keep their given power, as generators");
            AddGenerator(row, bus, (-row.Number("p_mw"), -row.Number("q_mvar")));
        }
        bool limitsQ = tables.Options.Flag("enforce_q_lims", false);
        foreach ((JsonRow row, int bus) in InService("gen"))
        {
            draft.NarrowBand(bus, row.Optional("min_vm_pu"), row.Optional("max_vm_pu"));
            if (row.Flag("slack", false))
            {
                AddSource(row, bus);
                continue;
            }
            draft.VoltageControls.Add(new VoltageControl(draft.Generators.Count, row.Name, row.Number("vm_pu"))
            {
                MinKvar = (limitsQ ? 1000 * row.Optional("min_q_mvar") : null) ?? double.NegativeInfinity,
                MaxKvar = (limitsQ ? 1000 * row.Optional("max_q_mvar") : null) ?? double.PositiveInfinity,
            });
            if (limitsQ && row.Flag("reactive_capability_curve", false))
                draft.Assume(row.Name, "the reactive capability curves of these generators are not applied");
            AddGenerator(row, bus, (row.Number("p_mw"), 0));
        }
    }

    private void AddLoad(JsonRow row, int bus, (double Mw, double Mvar) power)
    {
        double scale = 1000 * row.Number("scaling", 1);
        if (scale == 0 && power != (0, 0))
            draft.LeaveOut(row.Name, Extent.Load(1000 * power.Mw), "loads with a scaling of 0 are left out");
        draft.Loads.Add((new Load(bus, scale * power.Mw, scale * power.Mvar, Profile(row) ?? Load.DefaultProfile), row.Origin));
    }

    private void AddGenerator(JsonRow row, int bus, (double Mw, double Mvar) power)
    {
        double scaling = row.Number("scaling", 1);
        ExistingGenerator generator = new(bus, 1000 * scaling * power.Mw, 1000 * scaling * power.Mvar, Profile(row))
        {
            Unscaled = scaling == 1 ? null : (1000 * power.Mw, 1000 * power.Mvar),
        };
        draft.Generators.Add((generator, row.Origin));
    }

    private (double Mw, double Mvar) Balanced(JsonRow row)
    {
        draft.Assume(row.Name, "unbalanced powers are spread evenly over the phases");
        return (Phases.Sum(phase => row.Number($"p_{phase}_mw")), Phases.Sum(phase => row.Number($"q_{phase}_mvar")));
    }

    private void ReadShunt(JsonRow row, int bus)
    {
        if (row.Flag("step_dependency_table", false))
            row.Refuse(
                "step_dependency_table", "a shunt whose steps come from a table is not read",
                "Give the power of its present step");
        double ratio = draft.Kv(bus) / (row.Optional("vn_kv") ?? draft.Kv(bus));
        double scale = 1000 * ratio * ratio * row.Number("step", 1);
        draft.AddShunt(bus, scale * row.Number("p_mw"), -scale * row.Number("q_mvar"));
    }
}
