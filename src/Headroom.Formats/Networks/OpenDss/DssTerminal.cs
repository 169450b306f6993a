using System.Globalization;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Networks.OpenDss;

/// <summary>Where an element meets a bus, such as 632.1.2.3.</summary>
/// <param name="Setting">Null where the script names none.</param>
internal readonly record struct DssTerminal(DssSetting? Setting)
{
    private const int MaxNode = 9999;

    public string Bus => Setting?.Value.Split('.')[0].Trim() ?? "";

    /// <summary>The nodes that follow the bus.</summary>
    public string[] Written => Setting?.Value.Split('.')[1..] ?? [];

    public static DssTerminal Of(DssElement element, string property = "bus1") => new(element.Last(property));

    /// <summary>The voltage across one leg of an element that is rated at so many kV.</summary>
    public static double LegKv(double kv, int phases, bool isDelta) => !isDelta && phases is 2 or 3 ? kv / Math.Sqrt(3) : kv;

    public bool IsOn(string bus) => Bus.Equals(bus, StringComparison.OrdinalIgnoreCase);

    /// <summary>By conductor. Where none is written, the phases are on nodes 1, 2 and so on, and the rest on the earth.</summary>
    public int[] Nodes(int phases, int conductors)
    {
        int[] nodes = [.. Enumerable.Range(1, conductors).Select(node => node <= phases ? node : 0)];
        foreach ((int at, string text) in Written.TakeWhile(text => text.Length > 0).Take(conductors).Index())
        {
            if (int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out int node)
                && node is >= 0 and <= MaxNode)
                nodes[at] = node;
            else
                Setting!.Refuse($"has a node that is not a whole number from 0 to {MaxNode}", "Write it as in 632.1.2.3");
        }
        return nodes;
    }

    /// <summary>Of a star, or of a delta, which with one or two phases is open and has a conductor more.</summary>
    /// <param name="phases">One leg for each.</param>
    /// <param name="isDelta">Whether each leg ends on another phase.</param>
    /// <param name="isBackward">Whether that is the phase before, and not the next.</param>
    public Leg[] Legs(int phases, bool isDelta, bool isBackward = false)
    {
        int[] nodes = Nodes(phases, isDelta && phases > 2 ? phases : phases + 1);
        int End(int at) => isDelta ? (at + (isBackward ? nodes.Length - 1 : 1)) % nodes.Length : phases;
        return [.. nodes.Take(phases).Select((node, at) => new Leg(node, nodes[End(at)]))];
    }
}
