using System.Numerics;
using Headroom.Formats.Networks.Checking;
using Headroom.Formats.Networks.Json;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Networks.Pandapower;

/// <summary>What stands on the buses of a pandapower network: sources, loads, generators and shunts.</summary>
internal sealed class PandapowerPowers(PandapowerTables tables, NetworkDraft draft, IReadOnlySet<int> deadBuses)
{
    private const string NotIn3ph = "runpp_3ph leaves these out, but here they count, on all three phases alike";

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
            + PandapowerPhases.Letters.Sum(phase => row.Glance($"p_{phase}_mw")));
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

    private static Complex Total(JsonRow row) => new(row.Number("p_mw"), row.Number("q_mvar"));

    private static Complex[] ByPhase(JsonRow row) =>
        [.. PandapowerPhases.Letters.Select(phase => new Complex(row.Number($"p_{phase}_mw"), row.Number($"q_{phase}_mvar")))];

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
        double degrees = tables.HasAngles ? row.Optional("va_degree") ?? 0 : 0;
        SourceWiring? wiring = draft.HasPhases ? PandapowerPhases.Source(row, draft.Kv(bus), degrees) : null;
        draft.Sources.Add(
            (new Source(bus, row.Number("vm_pu")) { Fault = fault, AngleDegrees = degrees, Wiring = wiring }, row.Origin));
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
            bool responds = dependOnVoltage && response != new VoltageResponse(0, 0, 0, 0);
            if (responds && draft.HasPhases)
                draft.Assume(row.Name, "on three phases these loads have constant power, as in runpp_3ph");
            else if (responds)
                draft.LoadResponses[draft.Loads.Count] = response;
            AddLoad(row, bus, Parts(row, bus, Total(row)));
        }
        foreach ((JsonRow row, int bus) in InService("asymmetric_load"))
            AddLoad(row, bus, Parts(row, bus, ByPhase(row)));
        foreach ((JsonRow row, int bus) in InService("motor"))
        {
            double mw = row.Number("pn_mech_mw") * row.Number("loading_percent") / row.Number("efficiency_percent");
            double cos = row.Number("cos_phi");
            AddLoad(row, bus, Even(row, new(mw, mw * Math.Sqrt(1 - (cos * cos)) / cos)));
        }
        foreach ((JsonRow row, int bus) in InService("ward"))
            ReadWard(row, bus);
        foreach ((JsonRow row, int bus) in InService("xward"))
        {
            ReadWard(row, bus);
            // Behind its impedance stands a voltage that gives no active power.
            int inner = draft.AddInternalBus($"xward:{row.Id}", bus, row.Origin);
            Branch branch = new($"xward:{row.Id}", bus, inner, row.Number("r_ohm"), row.Number("x_ohm"), Closed: true);
            draft.Branches.Add((branch with { Label = row.Text("name"), Switchable = false }, row.Origin));
            draft.VoltageControls.Add(new VoltageControl(draft.Generators.Count, row.Name, row.Number("vm_pu")));
            draft.Generators.Add((new ExistingGenerator(inner, 0, 0), row.Origin));
        }
    }

    private void ReadWard(JsonRow row, int bus)
    {
        AddLoad(row, bus, Even(row, new(row.Number("ps_mw"), row.Number("qs_mvar"))));
        draft.AddShunt(bus, 1000 * row.Number("pz_mw"), -1000 * row.Number("qz_mvar"));
    }

    private void ReadGenerators()
    {
        foreach ((JsonRow row, int bus) in InService("sgen"))
            AddGenerator(row, bus, Parts(row, bus, Total(row)));
        foreach ((JsonRow row, int bus) in InService("asymmetric_sgen"))
            AddGenerator(row, bus, Parts(row, bus, ByPhase(row)));
        foreach ((JsonRow row, int bus) in InService("storage"))
        {
            draft.LeaveOut(
                row.Id, new Extent("unit", 1000 * row.Glance("p_mw"), "kW"),
                "storage units keep their given power, as generators");
            AddGenerator(row, bus, Even(row, -Total(row)));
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
            AddGenerator(row, bus, [(row.Number("p_mw"), null)]);
        }
    }

    private void AddLoad(JsonRow row, int bus, (Complex Mva, LoadWiring? Wiring)[] parts)
    {
        (double scale, string profile) = (1000 * row.Number("scaling", 1), Profile(row) ?? Load.DefaultProfile);
        if (scale == 0 && parts.Any(part => part.Mva != 0))
            draft.LeaveOut(
                row.Name, Extent.Load(1000 * parts.Sum(part => part.Mva.Real)), "loads with a scaling of 0 are left out");
        foreach ((Complex mva, LoadWiring? wiring) in parts)
            draft.Loads.Add((new Load(bus, scale * mva.Real, scale * mva.Imaginary, profile) { Wiring = wiring }, row.Origin));
    }

    private void AddGenerator(JsonRow row, int bus, (Complex Mva, LoadWiring? Wiring)[] parts)
    {
        (double scaling, string? profile) = (row.Number("scaling", 1), Profile(row));
        foreach ((Complex mva, LoadWiring? wiring) in parts)
        {
            ExistingGenerator generator = new(bus, 1000 * scaling * mva.Real, 1000 * scaling * mva.Imaginary, profile)
            {
                Unscaled = scaling == 1 ? null : (1000 * mva.Real, 1000 * mva.Imaginary),
                Wiring = wiring,
            };
            draft.Generators.Add((generator, row.Origin));
        }
    }

    /// <summary>Of a load or static generator, whose type is its connection.</summary>
    private (Complex, LoadWiring?)[] Parts(JsonRow row, int bus, params Complex[] mva)
    {
        string type = $"{row.Value("type")}";
        if (draft.HasPhases && type is not ("wye" or "delta"))
            draft.Assume(row.Name, "runpp_3ph leaves out what is neither of type wye nor delta, but here these count as wye");
        return [.. PhasePowers.Parts(draft, bus, mva, VoltageLaw.ConstantPower, type == "delta")];
    }

    /// <summary>Of any other element.</summary>
    private (Complex, LoadWiring?)[] Even(JsonRow row, Complex mva)
    {
        if (draft.HasPhases)
            draft.Assume(row.Name, NotIn3ph);
        return [(mva, null)];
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
