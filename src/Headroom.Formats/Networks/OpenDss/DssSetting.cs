using System.Numerics;
using Headroom.Formats.Networks.Checking;
using Headroom.Numerics;

namespace Headroom.Formats.Networks.OpenDss;

/// <summary>One property as a script sets it. What is wrong with its value goes to the draft, once, and reads as NaN.</summary>
/// <param name="Name">In full, in lower case.</param>
/// <param name="Value">Without its quotes or brackets.</param>
/// <param name="Origin">Its line, which also tells one command from the next.</param>
/// <param name="Draft">Takes the faults.</param>
internal sealed record DssSetting(string Name, string Value, Origin Origin, NetworkDraft Draft)
{
    private bool isRefused;

    /// <summary>The line code, transformer code or load shape that it names, as that was then.</summary>
    public DssElement? Code { get; init; }

    public string Word => Value.ToLowerInvariant();

    public bool IsYes => Value is ['y' or 'Y' or 't' or 'T', ..];

    public bool IsDelta => Word is ['d', ..] or "ll";

    /// <summary>Each entry of an array, as a setting of its own.</summary>
    public DssSetting[] Entries() => [.. DssSyntax.Entries(Value).Select(entry => this with { Value = entry })];

    public double Number() => Number(Value);

    public double[] Numbers() => [.. DssSyntax.Entries(Value).Select(Number)];

    /// <summary>After a fault, the least.</summary>
    public int Whole(int least, int most)
    {
        double number = Math.Round(Number());
        if (number >= least && number <= most)
            return (int)number;
        Refuse($"is outside {least} to {most}", "Check the value");
        return least;
    }

    public Complex Pair() => Numbers() is [double r, double x] ? new Complex(r, x) : Refuse("is not a pair", "Give [R, X]");

    /// <summary>A symmetric matrix, from its lower triangle or from all of it.</summary>
    public ComplexMatrix Matrix(int size)
    {
        double[][] rows = [.. Value.Split('|').Select(row => DssSyntax.Entries(row).Select(Number).ToArray())];
        if (rows is [double[] cells] && (cells.Length == size * size || cells.Length == size * (size + 1) / 2))
        {
            int Start(int row) => cells.Length == size * size ? row * size : row * (row + 1) / 2;
            rows = [.. Enumerable.Range(0, size).Select(row => cells[Start(row)..])];
        }
        if (rows.Length >= size && rows.Take(size).Index().All(row => row.Item.Length > row.Index))
            return new(size, (row, column) => rows[Math.Max(row, column)][Math.Min(row, column)]);
        Refuse($"is not a matrix of {size} phases", "Give its lower triangle, row by row, after the number of phases");
        return new(size, (_, _) => double.NaN);
    }

    /// <summary>Of a unit of length; null for none.</summary>
    public double? Metres() => Word switch
    {
        ['n', 'o', ..] => null,
        ['m', 'i', ..] => 1609.344,
        ['k', 'f', ..] => 304.8,
        ['k', 'm', ..] => 1000,
        "m" or ['m', 'e', ..] => 1,
        ['f', 't', ..] => 0.3048,
        ['i', 'n', ..] => 0.0254,
        ['c', 'm', ..] => 0.01,
        ['m', 'm', ..] => 0.001,
        _ => Refuse("is not a unit of length", "Give none, mi, kft, km, m, ft, in, cm or mm"),
    };

    public double Refuse(string cause, string remedy)
    {
        if (!isRefused)
            Draft.Refuse(Origin, $"{Name}={(Value.Length > 40 ? Value[..40] + "..." : Value)} {cause}", remedy);
        isRefused = true;
        return double.NaN;
    }

    private double Number(string text) =>
        DssSyntax.Number(text) ?? Refuse("is not a number", "Give one, with a point for the decimal mark");
}
