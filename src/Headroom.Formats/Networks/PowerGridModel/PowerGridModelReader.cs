using System.Numerics;
using System.Text.Json;
using Headroom.Formats.Networks.Checking;
using Headroom.Formats.Networks.Json;
using Headroom.Grid.Networks;
using Headroom.Numerics;

namespace Headroom.Formats.Networks.PowerGridModel;

/// <summary>
/// Reads a power-grid-model dataset as its symmetric calculation does, or as its asymmetric one where its phases differ. Its
/// units are V, W, ohm, F and S.
/// </summary>
internal sealed class PowerGridModelReader(JsonElement root, NetworkDraft draft)
{
    /// <summary>The dataset does not hold the frequency; this is the library's default.</summary>
    private const double FrequencyHz = 50;

    private const double UsPerFarad = 2e6 * Math.PI * FrequencyHz;

    private readonly PgmComponents components = new(root, draft);

    public static bool Recognises(JsonElement root) =>
        root.Field("node") is not null || (root.Field("data") is not null && root.Field("type") is not null);

    public static void Read(JsonElement root, NetworkDraft draft) => new PowerGridModelReader(root, draft).Read();

    private void Read()
    {
        foreach (JsonRow node in components.Rows("node"))
            draft.AddBus(new Bus(node.Id, node.Number("u_rated") / 1000) { Label = Label(node) }, node.Origin);
        PgmPhases.Choose(components, draft);
        AddBranches("line", Line);
        AddBranches("asym_line", AsymmetricLine);
        AddBranches("link", (_, link) => link with { IsTransformer = draft.Kv(link.From) != draft.Kv(link.To) });
        AddBranches("transformer", (row, branch) => PgmTransformers.Fill(row, branch, draft));
        AddBranches("generic_branch", GenericBranch);
        foreach (JsonRow row in components.Rows("three_winding_transformer"))
        {
            foreach (Branch leg in PgmTransformers.Legs(row, draft))
                Add(row, leg);
        }
        foreach (JsonRow source in components.Connected("source"))
            ReadSource(source);
        foreach (JsonRow shunt in components.Connected("shunt"))
        {
            int bus = shunt.Bus("node");
            double kwPerSiemens = 1000 * draft.Kv(bus) * draft.Kv(bus);
            if (draft.HasPhases)
                draft.Shunts.AddRange(PgmPhases.Shunts(shunt, bus).Select(each => (each, shunt.Origin)));
            else
                draft.AddShunt(bus, kwPerSiemens * shunt.Number("g1"), kwPerSiemens * shunt.Number("b1"));
        }
        ReadPowers();
        PgmTransformers.ReadRegulators(components.Connected("transformer_tap_regulator"), draft);
        ReadRest();
    }

    private static string? Label(JsonRow row) => row.Text("name") ?? row.Text("Name");

    private void AddBranches(string component, Func<JsonRow, Branch, Branch> fill)
    {
        foreach (JsonRow row in components.Rows(component))
        {
            (bool atFrom, bool atTo) = (row.Number("from_status") != 0, row.Number("to_status") != 0);
            Add(row, fill(row, new Branch(row.Id, row.Bus("from_node"), row.Bus("to_node"), 0, 0, atFrom && atTo)
            {
                OpensAt = atFrom == atTo ? BranchEnds.Both : atFrom ? BranchEnds.To : BranchEnds.From,
            }));
        }
    }

    private void Add(JsonRow row, Branch branch) => draft.Branches.Add(
        (branch with { Label = Label(row), Switchable = !(branch.IsTransformer && branch.Closed) }, row.Origin));

    private Branch Line(JsonRow row, Branch line)
    {
        Complex Ohm(int sequence) => new(row.Number($"r{sequence}"), row.Number($"x{sequence}"));
        Complex Charging(int sequence) =>
            UsPerFarad * row.Number($"c{sequence}") * new Complex(row.Optional($"tan{sequence}") ?? 0, 1);
        line = Line(row, line, Ohm(1), Charging(1));
        return draft.HasPhases ? line with { Wiring = Sequences.Line(line, Ohm(0), Charging(0)) } : line;
    }

    private Branch AsymmetricLine(JsonRow row, Branch line)
    {
        ComplexMatrix ohm = PgmPhases.Ohm(row, row.Number);
        ComplexMatrix charging = new Complex(0, UsPerFarad) * PgmPhases.Farads(row, row.Number);
        // The symmetric calculation averages admittances, not impedances.
        line = Line(row, line, Sequences.Of(LineWiring.Admittance(ohm), 1)
            .Inverse(), new(0, Sequences.Of(charging, 1).Imaginary));
        return draft.HasPhases ? line with { Wiring = Sequences.Line(ohm, charging) } : line;
    }

    private Branch Line(JsonRow row, Branch line, Complex ohm, Complex chargingUs)
    {
        if (chargingUs != 0)
            draft.Assume(row.Id, $"the dataset has no frequency, so {FrequencyHz} Hz is taken for the charging of lines");
        double? amperes = row.Optional("i_n");
        if (amperes is null or 0)
            draft.LeaveOut(row.Id, new Extent("line"), "lines without an i_n have no rating");
        return line with
        {
            ROhm = ohm.Real,
            XOhm = ohm.Imaginary,
            BUs = chargingUs.Imaginary,
            GUs = chargingUs.Real,
            MaxA = amperes is 0 or >= 1e9 ? null : amperes,
        };
    }

    private Branch GenericBranch(JsonRow row, Branch branch)
    {
        double ratio = row.Optional("k") ?? 1;
        return branch with
        {
            ROhm = row.Number("r1"),
            XOhm = row.Number("x1"),
            GUs = 1e6 * row.Number("g1"),
            BUs = 1e6 * row.Number("b1"),
            Ratio = ratio,
            ShiftDegrees = double.RadiansToDegrees(row.Optional("theta") ?? 0),
            IsTransformer = ratio != 1 || draft.Kv(branch.From) != draft.Kv(branch.To),
            MaxKva = row.Optional("sn") is not (0 or double.PositiveInfinity) and double va ? va / 1000 : null,
        };
    }

    private void ReadSource(JsonRow row)
    {
        int bus = row.Bus("node");
        double rx = row.Optional("rx_ratio") ?? 0.1;
        double xOhm = 1e6 * draft.Kv(bus) * draft.Kv(bus) / (row.Optional("sk") ?? 1e10) / Math.Sqrt(1 + (rx * rx));
        (double degrees, Complex ohm) = (double.RadiansToDegrees(row.Optional("u_ref_angle") ?? 0), new(rx * xOhm, xOhm));
        Source source = new(bus, row.Number("u_ref"), ohm.Real, ohm.Imaginary)
        {
            AngleDegrees = degrees,
            Wiring = draft.HasPhases ? Sequences.Source(degrees, (row.Optional("z01_ratio") ?? 1) * ohm, ohm, ohm) : null,
        };
        draft.Sources.Add((source, row.Origin));
    }

    private void ReadPowers()
    {
        foreach (JsonRow row in components.Connected("sym_load").Concat(components.Connected("asym_load")))
        {
            (int bus, VoltageResponse? response) = (row.Bus("node"), Response(row));
            if (response is not null && !draft.HasPhases)
                draft.LoadResponses[draft.Loads.Count] = response.Value;
            foreach ((Complex va, LoadWiring? wiring) in PhasePowers.Parts(draft, bus, Powers(row), LawOf(response)))
                draft.Loads.Add((new Load(bus, va.Real / 1000, va.Imaginary / 1000) { Wiring = wiring }, row.Origin));
        }
        ILookup<string?, JsonRow> regulators = components.Connected("voltage_regulator")
            .ToLookup(regulator => regulator.Text("regulated_object"));
        HashSet<string?> generators = [];
        foreach (JsonRow row in components.Connected("sym_gen").Concat(components.Connected("asym_gen")))
        {
            generators.Add(row.Id);
            JsonRow? regulator = regulators[row.Id].FirstOrDefault();
            (int bus, VoltageResponse? response) = (row.Bus("node"), regulator is null ? Response(row) : null);
            if (regulator is not null)
            {
                draft.VoltageControls.Add(new VoltageControl(draft.Generators.Count, row.Name, regulator.Number("u_ref"))
                {
                    MinKvar = regulator.Optional("q_min") / 1000 ?? double.NegativeInfinity,
                    MaxKvar = regulator.Optional("q_max") / 1000 ?? double.PositiveInfinity,
                });
            }
            else if (response is not null && !draft.HasPhases)
            {
                draft.GeneratorResponses[draft.Generators.Count] = response.Value;
            }
            // A regulator gives all phases the same reactive power, so that is a generator of its own where they differ.
            Complex[] powers = regulator is null ? Powers(row) : [.. Each(row, "p_specified").Select(watts => (Complex)watts)];
            if (regulator is not null && draft.HasPhases && PhasePowers.Differ(powers))
                draft.Generators.Add((new ExistingGenerator(bus, 0, 0), row.Origin));
            foreach ((Complex va, LoadWiring? wiring) in PhasePowers.Parts(draft, bus, powers, LawOf(response)))
                draft.Generators.Add(
                    (new ExistingGenerator(bus, va.Real / 1000, va.Imaginary / 1000) { Wiring = wiring }, row.Origin));
        }
        foreach (JsonRow regulator in regulators.Where(each => !generators.Contains(each.Key)).SelectMany(each => each))
            draft.LeaveOut(regulator.Id, new Extent("regulator"), "voltage regulators without a running generator are left out");
    }

    private static VoltageResponse? Response(JsonRow row)
    {
        double type = row.Number("type");
        if (type is not (0 or 1 or 2 or double.NaN))
            row.Refuse("type", $"{type} is no type of load or generator", "Give 0, 1 or 2");
        return type switch { 1 => VoltageResponse.ConstantImpedance, 2 => VoltageResponse.ConstantCurrent, _ => null };
    }

    private static VoltageLaw LawOf(VoltageResponse? response) =>
        response is null ? VoltageLaw.ConstantPower
        : response == VoltageResponse.ConstantImpedance ? VoltageLaw.ConstantImpedance
        : VoltageLaw.ConstantCurrent;

    /// <summary>In VA: the total, or that of each phase.</summary>
    private static Complex[] Powers(JsonRow row)
    {
        (double[] active, double[] reactive) = (Each(row, "p_specified"), Each(row, "q_specified"));
        return active.Length == reactive.Length
            ? [.. active.Zip(reactive, (p, q) => new Complex(p, q))]
            : [.. Enumerable.Range(0, 3).Select(at => active.Length == 1
                ? new Complex(active[0] / 3, reactive[at])
                : new Complex(active[at], reactive[0] / 3))];
    }

    private static double[] Each(JsonRow row, string attribute) => row.Value(attribute).Items() switch
    {
        [] => [row.Number(attribute)],
        { Length: 3 } phases => [.. phases.Select(phase => row.Number(phase, attribute))],
        var other => [row.Refuse(attribute, $"it has {Words.Count(other.Length, "value")}",
            "Give one for each of the three phases")],
    };

    private void ReadRest()
    {
        foreach (string component in components.Unread())
        {
            if (component.EndsWith("_sensor", StringComparison.Ordinal) || component == "fault")
            {
                draft.Assume(component, "these components have no part in a power flow, and are not used");
                continue;
            }
            foreach (JsonRow row in components.Rows(component))
                draft.Refuse(
                    row.Origin,
                    $"elements of the kind {component} are not modelled",
                    "Replace it by elements that are");
        }
    }
}
