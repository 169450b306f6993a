using Headroom.Formats.Inputs;
using Headroom.Formats.Networks.Checking;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Networks.SimBench;

/// <summary>The lines, transformers and switches of a SimBench grid. A switch is a branch of its own between two nodes.</summary>
/// <param name="tables">The folder.</param>
/// <param name="draft">With its buses.</param>
/// <param name="setPointPu">The vmSetp of a bus.</param>
internal sealed class SimBenchBranches(SimBenchTables tables, NetworkDraft draft, Func<int, double?> setPointPu)
{
    public void Read()
    {
        SimBenchRow[] switches = tables.Rows("Switch");
        Branch[] switched = [.. switches.Select(row => Ends(row, "nodeA", "nodeB") with { Closed = row.Number("cond") != 0 })];
        // The variants 'no_sw' keep only the switches that are open.
        ReadLines(switchable: !switched.Any(each => each.Closed));
        ReadTransformers();
        BusSwitches busSwitches = new(draft);
        foreach ((Branch branch, SimBenchRow row) in switched.Zip(switches))
            busSwitches.Add(branch, row.Origin);
    }

    private static Branch Ends(SimBenchRow row, string from, string to) => new(row.Id, row.Bus(from), row.Bus(to), 0, 0, true);

    private static double Loadable(SimBenchRow row) => row.Optional("loadingMax") is { } cap and not 0 ? cap / 100 : 1;

    private SimBenchRow? TypeOf(SimBenchRow row, Dictionary<string, SimBenchRow> types, string table)
    {
        string name = row.Text("type") ?? "";
        if (!types.TryGetValue(name, out SimBenchRow? type))
            draft.Refuse(
                row.At("type"), $"there is no type '{name}' in {table}.csv",
                draft.HasFaults ? "" : Nearest.Remedy(name, types.Keys));
        return type;
    }

    private void ReadLines(bool switchable)
    {
        (Dictionary<string, SimBenchRow> types, Dictionary<string, SimBenchRow> dcTypes) =
            (tables.ById("LineType"), tables.ById("DCLineType"));
        foreach (SimBenchRow row in tables.Rows("Line"))
        {
            if (dcTypes.ContainsKey(row.Text("type") ?? ""))
            {
                draft.Refuse(row.Origin, "a DC line is not modelled", "Replace it by a load and a generator");
            }
            else if (TypeOf(row, types, "LineType") is { } type)
            {
                double km = row.Number("length");
                Branch line = Ends(row, "nodeA", "nodeB") with
                {
                    ROhm = km * type.Number("r"),
                    XOhm = km * type.Number("x"),
                    BUs = km * type.Number("b"),
                    LengthKm = km,
                    MaxA = Loadable(row) * type.Number("iMax"),
                    Switchable = switchable,
                };
                draft.Branches.Add((line, row.Origin));
            }
        }
    }

    private void ReadTransformers()
    {
        Dictionary<string, SimBenchRow> types = tables.ById("TransformerType");
        List<(SimBenchRow Row, double StepPercent)> regulated = [];
        foreach (SimBenchRow row in tables.Rows("Transformer"))
        {
            if (TypeOf(row, types, "TransformerType") is not { } type)
                continue;
            draft.Branches.Add((Transformer(row, type), row.Origin));
            if (row.Optional("autoTap") is not (null or 0))
                regulated.Add((row, type.Optional("dVm") ?? 0));
        }
        Regulators regulators = new(draft);
        foreach ((SimBenchRow row, double stepPercent) in regulated)
        {
            bool watchesFrom = row.Text("autoTapSide")?.ToUpperInvariant() == "HV";
            Branch branch = regulators.Find(row.Id)!;
            if (setPointPu(watchesFrom ? branch.From : branch.To) is { } holdPu)
            {
                Regulator regulator = Regulators.Around(holdPu, stepPercent) with { WatchesFrom = watchesFrom, Acts = false };
                regulators.Attach(row.Id, regulator, row.Id, row.Origin);
            }
            else
            {
                draft.LeaveOut(row.Id, new Extent("regulator"), "automatic taps whose node has no vmSetp are left out");
            }
        }
    }

    private Branch Transformer(SimBenchRow row, SimBenchRow type)
    {
        double kva = 1000 * type.Number("sR");
        Nameplate rated = new(kva, type.Number("vmHV"), type.Number("vmLV"), type.Number("vmImp"), 100 * type.Number("pCu") / kva)
        {
            IronKw = type.Number("pFe"),
            I0Percent = type.Number("iNoLoad"),
            Loadable = Loadable(row),
        };
        (double neutral, double stepPercent) = (type.Optional("tapNeutr") ?? 0, type.Optional("dVm") ?? 0);
        (double present, bool tapsTo) = (row.Optional("tappos") ?? neutral, type.Text("tapside")?.ToUpperInvariant() == "LV");
        Nameplate OnStep(double step)
        {
            double factor = 1 + ((step - neutral) * stepPercent / 100);
            return tapsTo ? rated with { ToTap = factor } : rated with { FromTap = factor };
        }

        if (type.Optional("dVa") is not (null or 0))
            draft.Assume(row.Id, "the angle dVa of these transformers' taps is not applied");
        Branch branch = Ends(row, "nodeHV", "nodeLV") with { Switchable = false, ShiftDegrees = type.Optional("va0") ?? 0 };
        branch = draft.Transformer(branch, OnStep(present), row.Origin);
        return type.Optional("tapable") != 0 && (type.Optional("tapMin"), type.Optional("tapMax")) is ({ } min, { } max)
            ? new TapRange(min, max, present).Tabulate(branch, OnStep, draft)
            : branch;
    }
}
