using System.Text.Json;
using Headroom.Formats.Networks.Checking;
using Headroom.Formats.Networks.Json;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Networks.Pandapower;

/// <summary>
/// Makes regulators of the tap controllers, which pandapower's plain power flow does not run, and names the rest.
/// </summary>
internal sealed class PandapowerControllers(PandapowerTables tables, NetworkDraft draft)
{
    private static readonly Extent One = new("controller");

    private readonly Regulators regulators = new(draft);
    private readonly ILookup<string, JsonRow> transformers = ((string[])["trafo", "trafo3w"])
        .SelectMany(tables.Rows, (table, row) => (Id: $"{table}:{row.Id}", row)).ToLookup(each => each.Id, each => each.row);
    private readonly HashSet<int> sourceBuses = [.. draft.Sources.Select(source => source.Item.Bus)];

    public void Read()
    {
        List<JsonRow> tapControllers = [];
        foreach (JsonRow row in tables.Rows("controller"))
        {
            PandapowerObject controller = PandapowerObject.Of(row);
            JsonRow first = controller.For(0, row, draft);
            // Version 2 has other names for the transformer and its table.
            JsonElement[] targets = controller.List(first.Has("element_index") ? "element_index" : "tid");
            string table = first.Text("element") ?? first.Text("trafotable") ?? "trafo";
            if (!row.Flag("in_service", true))
            {
                draft.LeaveOut(row.Name, One, PandapowerReader.OutOfService);
            }
            else if (controller.Class is "DiscreteTapControl" or "ContinuousTapControl" && table is "trafo" or "trafo3w"
                && targets.Length > 0)
            {
                tapControllers.Add(row);
                foreach ((int at, JsonElement target) in targets.Index())
                    Attach(
                        controller.For(at, row, draft), table, JsonRow.Text(target), controller.Class == "ContinuousTapControl");
            }
            else
            {
                draft.LeaveOut($"{controller.Class} {row.Id}", One, "these controllers are not modelled, and are left out");
            }
        }
        if (tapControllers.DistinctBy(row => row.Value("level")?.ToString()).Count() > 1)
            tapControllers.ForEach(
                row => draft.Assume(row.Id, "these tap controllers step together, though their levels differ"));
    }

    private void Attach(JsonRow controller, string table, string index, bool isContinuous)
    {
        (string transformer, string side) = ($"{table}:{index}", controller.Text("side") ?? "lv");
        (string id, bool watchesFrom) = (table == "trafo" ? transformer : $"{transformer}:{side}", side == "hv");
        if (regulators.Find(id) is { } branch && sourceBuses.Contains(watchesFrom ? branch.From : branch.To))
        {
            draft.LeaveOut(controller.Name, One, "tap controllers that watch the bus of a source do nothing, as in pandapower");
            return;
        }
        double stepPercent = transformers[transformer].FirstOrDefault()?.Optional("tap_step_percent") ?? 0;
        Regulator band = isContinuous
            ? Regulators.Around(controller.Number("vm_set_pu"), stepPercent, controller.Optional("tol") ?? 1e-3)
            : new Regulator(controller.Number("vm_lower_pu"), controller.Number("vm_upper_pu"));
        if (isContinuous)
            draft.Assume(
                $"{id} ({band.MinPu:G6} to {band.MaxPu:G6} pu)",
                "continuous tap controllers move by whole steps, and so hold a band around their voltage");
        band = band with { WatchesFrom = watchesFrom, Acts = false };
        if (table == "trafo")
            regulators.Attach(id, band, controller.Name, controller.Origin);
        else
            regulators.AttachToLeg(id, band, controller.Name, controller.Origin);
    }
}
