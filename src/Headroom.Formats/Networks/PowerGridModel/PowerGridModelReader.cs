using System.Text.Json;
using Headroom.Formats.Inputs;
using Headroom.Formats.Networks.Checking;
using Headroom.Formats.Networks.Json;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Networks.PowerGridModel;

/// <summary>Reads a power-grid-model dataset, as its symmetric calculation does. Its units are V, W, ohm, F and S.</summary>
internal sealed class PowerGridModelReader(JsonElement root, NetworkDraft draft)
{
    /// <summary>The dataset does not hold the frequency; this is the library's default.</summary>
    private const double FrequencyHz = 50;

    private readonly PgmComponents components = new(root, draft);

    public static bool Recognises(JsonElement root) =>
        root.Field("node") is not null || (root.Field("data") is not null && root.Field("type") is not null);

    public static void Read(JsonElement root, NetworkDraft draft) => new PowerGridModelReader(root, draft).Read();

    private void Read()
    {
        foreach (JsonRow node in components.Rows("node"))
            draft.AddBus(new Bus(node.Id, node.Number("u_rated") / 1000) { Label = Label(node) }, node.Origin);
        AddBranches("line", Line);
        AddBranches("link", (_, link) => link with { IsTransformer = draft.Kv(link.From) != draft.Kv(link.To) });
        AddBranches("transformer", (row, branch) => PgmTransformers.Fill(row, branch, draft));
        AddBranches("generic_branch", GenericBranch);
        foreach (JsonRow source in components.Connected("source"))
            ReadSource(source);
        foreach (JsonRow shunt in components.Connected("shunt"))
        {
            int bus = shunt.Bus("node");
            double kwPerSiemens = 1000 * draft.Kv(bus) * draft.Kv(bus);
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
            Branch branch = fill(row, new Branch(row.Id, row.Bus("from_node"), row.Bus("to_node"), 0, 0, atFrom && atTo)
            {
                Label = Label(row),
                OpensAt = atFrom == atTo ? BranchEnds.Both : atFrom ? BranchEnds.To : BranchEnds.From,
            });
            draft.Branches.Add((branch with { Switchable = !(branch.IsTransformer && branch.Closed) }, row.Origin));
        }
    }

    private Branch Line(JsonRow row, Branch line)
    {
        double chargingUs = 2e6 * Math.PI * FrequencyHz * row.Number("c1");
        if (chargingUs != 0)
            draft.Assume(row.Id, $"the dataset has no frequency, so {FrequencyHz} Hz is taken for the charging of lines");
        double? amperes = row.Optional("i_n");
        if (amperes is null or 0)
            draft.LeaveOut(row.Id, new Extent("line"), "lines without an i_n have no rating");
        return line with
        {
            ROhm = row.Number("r1"),
            XOhm = row.Number("x1"),
            BUs = chargingUs,
            GUs = chargingUs * (row.Optional("tan1") ?? 0),
            MaxA = amperes is 0 or >= 1e9 ? null : amperes,
        };
    }

    private Branch GenericBranch(JsonRow row, Branch branch)
    {
        double ratio = row.Optional("k") ?? 1;
        draft.PhaseShifts[branch.Id] = double.RadiansToDegrees(row.Optional("theta") ?? 0);
        return branch with
        {
            ROhm = row.Number("r1"),
            XOhm = row.Number("x1"),
            GUs = 1e6 * row.Number("g1"),
            BUs = 1e6 * row.Number("b1"),
            Ratio = ratio,
            IsTransformer = ratio != 1 || draft.Kv(branch.From) != draft.Kv(branch.To),
            MaxKva = row.Optional("sn") is not (0 or double.PositiveInfinity) and double va ? va / 1000 : null,
        };
    }

    private void ReadSource(JsonRow row)
    {
        int bus = row.Bus("node");
        double rx = row.Optional("rx_ratio") ?? 0.1;
        double xOhm = 1e6 * draft.Kv(bus) * draft.Kv(bus) / (row.Optional("sk") ?? 1e10) / Math.Sqrt(1 + (rx * rx));
        draft.Sources.Add((new Source(bus, row.Number("u_ref"), rx * xOhm, xOhm), row.Origin));
    }

    private void ReadPowers()
    {
        foreach (JsonRow row in components.Connected("sym_load").Concat(components.Connected("asym_load")))
        {
            if (Response(row) is { } response)
                draft.LoadResponses[draft.Loads.Count] = response;
            draft.Loads.Add((new Load(row.Bus("node"), Total(row, "p_specified"), Total(row, "q_specified")), row.Origin));
        }
        ILookup<string?, JsonRow> regulators = components.Connected("voltage_regulator")
            .ToLookup(regulator => regulator.Text("regulated_object"));
        HashSet<string?> generators = [];
        foreach (JsonRow row in components.Connected("sym_gen").Concat(components.Connected("asym_gen")))
        {
            generators.Add(row.Id);
            JsonRow? regulator = regulators[row.Id].FirstOrDefault();
            if (regulator is not null)
            {
                draft.VoltageControls.Add(new VoltageControl(draft.Generators.Count, row.Name, regulator.Number("u_ref"))
                {
                    MinKvar = regulator.Optional("q_min") / 1000 ?? double.NegativeInfinity,
                    MaxKvar = regulator.Optional("q_max") / 1000 ?? double.PositiveInfinity,
                });
            }
            else if (Response(row) is { } response)
            {
                draft.GeneratorResponses[draft.Generators.Count] = response;
            }
            draft.Generators.Add(
                (
                    new ExistingGenerator(
                        row.Bus("node"), Total(row, "p_specified"), regulator is null ? Total(row, "q_specified") : 0),
                    row.Origin));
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

    /// <summary>In kW or kvar, over all phases.</summary>
    private double Total(JsonRow row, string attribute)
    {
        double[] phases = [.. row.Value(attribute).Items().Select(phase => row.Number(phase, attribute))];
        if (phases.Distinct().Count() > 1)
            draft.Assume($"{row.Name} ({attribute})", "unbalanced powers are spread evenly over the phases");
        return (phases.Length > 0 ? phases.Sum() : row.Number(attribute)) / 1000;
    }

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
                    "Replace it by balanced lines or two-winding transformers");
        }
    }
}
