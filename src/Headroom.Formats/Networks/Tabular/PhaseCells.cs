using System.Globalization;
using Headroom.Formats.Inputs;
using Headroom.Formats.Networks.Checking;
using Headroom.Formats.Tables;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Networks.Tabular;

/// <summary>Cells that hold several nodes, legs or numbers, between spaces. No spreadsheet takes one for a date.</summary>
internal static class PhaseCells
{
    private const int HighestNode = 9999, MostInCell = 100;

    /// <summary>By <see cref="PhaseChoice"/>, from its lowest value.</summary>
    private static readonly string[] Choices = ["lowest", "highest", "mean"];

    public static string Text(int[] nodes) => string.Join(' ', nodes);

    /// <summary>A node alone stands for the leg from it to earth.</summary>
    public static string Text(Leg[] legs) =>
        string.Join(' ', legs.Select(leg => leg.To == 0 ? $"{leg.From}" : $"{leg.From}>{leg.To}"));

    public static object? Cell(double[] values) => values switch
    {
        [] => null,
        [var only] => only,
        _ => string.Join(' ', values.Select(value => value.ToString(CultureInfo.InvariantCulture))),
    };

    public static string? Text(PhaseChoice choice) =>
        choice == PhaseChoice.First ? null : choice > PhaseChoice.First ? $"{(int)choice}" : Choices[choice - PhaseChoice.Lowest];

    /// <summary>Null where the cell is blank.</summary>
    public static int[]? Nodes(this NetworkTable table, TableRow row, Column column) =>
        List(table, row, column, Node, "node numbers, such as 1 2 3");

    /// <inheritdoc cref="Nodes"/>
    public static Leg[]? Legs(this NetworkTable table, TableRow row, Column column) => List<Leg>(
        table, row, column,
        text => (text.Contains('>') ? text : $"{text}>0").Split('>').Select(Node).ToArray() is [{ } from, { } to] && from != to
            ? new Leg(from, to)
            : null,
        "legs, such as 1 2 3 to earth, or 1>2 2>3 3>1 between nodes");

    /// <inheritdoc cref="Nodes"/>
    public static double[]? Numbers(this NetworkTable table, TableRow row, Column column) =>
        !table.Written(row, column).Contains(' ') ? table.Optional(row, column) is { } only ? [only] : null : List<double>(
            table, row, column,
            text => NumberText.TryParse(text.Replace(',', '.'), DecimalMarks.Point, out double value) ? value : null, "numbers");

    public static PhaseChoice Phase(this NetworkTable table, TableRow row, Column column) =>
        table.Written(row, column) is "" or [>= '0' and <= '9', ..]
            ? (PhaseChoice)table.Whole(row, column, 1, MostInCell, usual: 1)
            : PhaseChoice.Lowest + table.Choice(row, column, Choices);

    /// <summary>After a fault, the lowest that it may be.</summary>
    public static int Whole(this NetworkTable table, TableRow row, Column column, int lowest, int highest, int? usual = null)
    {
        double value = usual is null ? table.Number(row, column) : table.Optional(row, column) ?? usual.Value;
        if (value >= lowest && value <= highest && double.IsInteger(value))
            return (int)value;
        if (!double.IsNaN(value))
            table.Refuse(row, column, $"{value} is no whole number from {lowest} to {highest}", "Give one");
        return lowest;
    }

    /// <summary>A figure that has no meaning at 0 or below. It is needed unless it has a usual value.</summary>
    public static double Positive(this NetworkTable table, TableRow row, Column column, double? usual = null)
    {
        double value = usual is null ? table.Number(row, column) : table.Optional(row, column) ?? usual.Value;
        if (value <= 0)
            table.Refuse(row, column, $"{value} is not above 0", "Check the value");
        return value;
    }

    private static int? Node(string text) =>
        NumberText.TryParse(text, DecimalMarks.Point, out double node) && node is >= 0 and <= HighestNode
            && double.IsInteger(node)
            ? (int)node
            : null;

    /// <summary>After a fault, without the entries that cannot be read.</summary>
    private static T[]? List<T>(NetworkTable table, TableRow row, Column column, Func<string, T?> parse, string expected)
        where T : struct
    {
        string text = table.Written(row, column);
        T?[] items = [.. text.Split(' ', StringSplitOptions.RemoveEmptyEntries).Take(MostInCell + 1).Select(parse)];
        if (ErrorText.IsError(text))
            table.Refuse(row, column, ErrorText.Cause(text), ErrorText.Remedy);
        else if (items.Length > MostInCell || items.Contains(null))
            table.Refuse(row, column, $"'{Wording.Short(text)}' cannot be read", $"Give up to {MostInCell} {expected}");
        return items.Length == 0 ? null : [.. items.OfType<T>()];
    }
}
