using System.Text.Json;
using Headroom.Formats.Inputs;
using Headroom.Formats.Networks.Checking;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Networks.Json;

/// <summary>Reads a power-grid-model dataset, as its symmetric calculation does. Its units are V, W, ohm, F and S.</summary>
internal sealed class PowerGridModelReader(JsonElement root, NetworkDraft draft)
{
    /// <summary>The dataset does not hold the frequency; this is the library's default.</summary>
    private const double FrequencyHz = 50;

    private readonly JsonElement data = root.Field("data") ?? root;
    private readonly HashSet<string> read = [];

    public static bool Recognises(JsonElement root) =>
        root.Field("node") is not null || (root.Field("data") is not null && root.Field("type") is not null);

    public static void Read(JsonElement root, NetworkDraft draft) => new PowerGridModelReader(root, draft).Read();

    /// <summary>A figure that runs in straight lines from the nominal tap to its values at the two extreme taps.</summary>
    private static double OnTap(JsonRow row, string attribute, double tap, double nominal, double min, double max)
    {
        double value = row.Number(attribute);
        (double end, string suffix) = (tap - nominal) * (max - nominal) > 0 ? (max, "_max") : (min, "_min");
        return end == nominal
            ? value
            : value + (((row.Optional(attribute + suffix) ?? value) - value) * (tap - nominal) / (end - nominal));
    }

    private void Read()
    {
        if (root.Field("type")?.ToString() is not (null or "input") || data.ValueKind != JsonValueKind.Object)
            throw new InputException(
                draft.File,
                "",
                "this power-grid-model dataset is a batch, an update or a result",
                "Give the dataset of type 'input'");
        foreach (JsonRow node in Rows("node"))
            draft.AddBus(new Bus(node.Id, node.Number("u_rated") / 1000) { Label = Label(node) }, node.Origin);
        AddBranches("line", Line);
        AddBranches("link", (_, link) => link with { IsTransformer = draft.Kv(link.From) != draft.Kv(link.To) });
        AddBranches("transformer", Transformer);
        AddBranches("generic_branch", GenericBranch);
        foreach (JsonRow source in Connected("source"))
            ReadSource(source);
        foreach (JsonRow shunt in Connected("shunt"))
        {
            int bus = shunt.Bus("node");
            double kwPerSiemens = 1000 * draft.Kv(bus) * draft.Kv(bus);
            draft.AddShunt(bus, kwPerSiemens * shunt.Number("g1"), kwPerSiemens * shunt.Number("b1"));
        }
        ReadPowers();
        foreach (JsonRow regulator in Connected("transformer_tap_regulator"))
            draft.Assume(regulator.Id, "tap regulators do not act, and taps stay as given");
        ReadRest();
    }

    private static string? Label(JsonRow row) => row.Text("name") ?? row.Text("Name");

    private IEnumerable<JsonRow> Rows(string component)
    {
        read.Add(component);
        Dictionary<string, int> columns = [];
        JsonElement[] names = (root.Field("attributes")?.Field(component)).Items();
        foreach ((int index, JsonElement name) in names.Index())
            columns[name.ToString()] = index;
        if (data.Field(component) is { ValueKind: not JsonValueKind.Array })
            draft.Refuse(new Origin(draft.File, component), "this is not a list of elements", "Export the dataset again");
        foreach ((int index, JsonElement item) in data.Field(component).Items().Index())
        {
            JsonElement[] values = JsonText.Items(item);
            Func<string, JsonElement?> cell = item.ValueKind == JsonValueKind.Object
                ? name => item.Field(name)
                : name => values.Length == names.Length && columns.TryGetValue(name, out int column) ? values[column] : null;
            if (cell("id") is { ValueKind: JsonValueKind.Number } id)
                yield return new JsonRow(component, JsonRow.Text(id), cell, draft);
            else
                draft.Refuse(
                    new Origin(draft.File, $"{component}, entry {index + 1}"),
                    "it has no id, or does not fit the list of attributes",
                    "Export the dataset again");
        }
    }

    private IEnumerable<JsonRow> Connected(string component)
    {
        foreach (JsonRow row in Rows(component))
        {
            if (row.Number("status") != 0)
                yield return row;
            else
                draft.Assume(row.Name, "elements that are switched off are left out");
        }
    }

    private void AddBranches(string component, Func<JsonRow, Branch, Branch> fill)
    {
        foreach (JsonRow row in Rows(component))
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
        return line with
        {
            ROhm = row.Number("r1"),
            XOhm = row.Number("x1"),
            BUs = chargingUs,
            GUs = chargingUs * (row.Optional("tan1") ?? 0),
            MaxA = row.Optional("i_n") is > 0 and < 1e9 and double amperes ? amperes : null,
        };
    }

    private Branch Transformer(JsonRow row, Branch branch)
    {
        (double min, double max, double nominal) = (row.Number("tap_min"), row.Number("tap_max"), row.Optional("tap_nom") ?? 0);
        double tap = Math.Max(Math.Min(min, max), Math.Min(Math.Max(min, max), row.Optional("tap_pos") ?? nominal));
        double volts = (max > min ? 1 : -1) * (tap - nominal) * row.Number("tap_size");
        (double u1, double u2, double va, bool tapsFrom) =
            (row.Number("u1"), row.Number("u2"), row.Number("sn"), row.Number("tap_side") == 0);
        draft.PhaseShifts[branch.Id] = 30 * (row.Optional("clock") ?? 0);
        Nameplate nameplate = new(
            va / 1000, u1 / 1000, u2 / 1000, 100 * OnTap(row, "uk", tap, nominal, min, max),
            100 * OnTap(row, "pk", tap, nominal, min, max) / va)
        {
            IronKw = row.Number("p0") / 1000,
            I0Percent = 100 * row.Number("i0"),
            FromTap = tapsFrom ? 1 + (volts / u1) : 1,
            ToTap = tapsFrom ? 1 : 1 + (volts / u2),
            TModel = false,
        };
        return draft.Transformer(branch, nameplate, row.Origin);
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
            MaxA = row.Optional("sn") is > 0 and double va ? Nameplate.Amperes(va / 1000, draft.Kv(branch.To)) : null,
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
        foreach (JsonRow row in Connected("sym_load").Concat(Connected("asym_load")))
        {
            if (Response(row) is { } response)
                draft.LoadResponses[draft.Loads.Count] = response;
            draft.Loads.Add((new Load(row.Bus("node"), Total(row, "p_specified"), Total(row, "q_specified")), row.Origin));
        }
        ILookup<string?, JsonRow> regulators = Connected("voltage_regulator")
            .ToLookup(regulator => regulator.Text("regulated_object"));
        HashSet<string?> generators = [];
        foreach (JsonRow row in Connected("sym_gen").Concat(Connected("asym_gen")))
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
            draft.Assume(regulator.Id, "voltage regulators that have no running generator do not act");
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
        foreach (string component in JsonText.Fields(data).Select(field => field.Name).Except(read).ToList())
        {
            if (component.EndsWith("_sensor", StringComparison.Ordinal) || component == "fault")
            {
                draft.Assume(component, "these components have no part in a power flow, and are not used");
                continue;
            }
            foreach (JsonRow row in Rows(component))
                draft.Refuse(
                    row.Origin,
                    $"elements of the kind {component} are not modelled",
                    "Replace it by balanced lines or two-winding transformers");
        }
    }
}
