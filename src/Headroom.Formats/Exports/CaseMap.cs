using System.Text.Json;
using Headroom.Formats.Networks.Checking;
using Headroom.Formats.Results;
using Headroom.Grid.PowerFlow;

namespace Headroom.Formats.Exports;

/// <summary>A case as GeoJSON: what a plan builds at each bus and branch, and in a scenario its power flow.</summary>
internal static class CaseMap
{
    public static ResultFile Of(GridCase grid, string name, GroupedWarnings warnings)
    {
        warnings.Add("impedances, shunts, taps and profiles", Omitted.NoPlace);
        GeoJson.Warn(grid.Network, warnings);
        NetworkFlow? flow = grid.Row is null ? null : grid.Solve();
        ILookup<(bool, int), (Unit Unit, string Name)> units =
            grid.Units.ToLookup(each => (each.Unit.Kind.Site == SiteKind.Bus, each.Unit.Site));
        ILookup<int, Attachment> attachments = grid.Attachments.ToLookup(each => each.Bus);
        string[] all = grid.WarningsWith(warnings);
        return GeoJson.File(name, grid.Network, OfBus, OfCase, OfLine);

        void OfCase(Utf8JsonWriter json)
        {
            json.WriteString("title", grid.Title);
            json.WriteStartArray("warnings");
            Array.ForEach(all, json.WriteStringValue);
            json.WriteEndArray();
        }

        void OfBus(Utf8JsonWriter json, int bus)
        {
            WriteUnits(json, units[(true, bus)]);
            if (flow?.VoltagesPu[bus] is not { } pu)
                return;
            json.WriteNumber("v_pu", Math.Round(pu, 6));
            if (!attachments.Contains(bus))
                return;
            json.WriteNumber("devices_kw", Math.Round(attachments[bus].Sum(each => Scale(each) * each.Power.Kw), 4));
            json.WriteNumber("devices_kvar", Math.Round(attachments[bus].Sum(each => Scale(each) * each.Power.Kvar), 4));

            double Scale(Attachment each) => each.IsShunt ? pu * pu : 1;
        }

        void OfLine(Utf8JsonWriter json, int branch, int member)
        {
            WriteUnits(json, units[(false, branch)]);
            if (grid.Switched.Contains(grid.Network.Branches[branch].Id))
                json.WriteBoolean("switched", true);
            if (flow?.Branches[branch].Lines[member] is not { } loading)
                return;
            json.WriteNumber("current_a", Math.Round(loading.CurrentA, 4));
            if (loading.Percent is { } percent)
                json.WriteNumber("loading_percent", Math.Round(percent, 4));
        }
    }

    /// <summary>Under the keys of a plan, and flat, since a GIS makes a column of each property.</summary>
    private static void WriteUnits(Utf8JsonWriter json, IEnumerable<(Unit Unit, string Name)> units)
    {
        foreach (IGrouping<string, (Unit Unit, string Name)> alike in units.GroupBy(each => each.Unit.Kind.Key))
        {
            json.WriteString(alike.Key, string.Join(", ", alike.Select(each => each.Name)));
            foreach (IGrouping<string, double> sizes in alike.SelectMany(each => each.Unit.Kind.SizesOf(each.Unit))
                .GroupBy(size => size.Key, size => size.Value))
                json.WriteNumber($"{alike.Key}_{sizes.Key}", sizes.Sum());
        }
    }
}
