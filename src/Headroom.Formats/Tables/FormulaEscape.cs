namespace Headroom.Formats.Tables;

/// <summary>An apostrophe before text that a spreadsheet would run as a formula. Numbers need none.</summary>
internal static class FormulaEscape
{
    public static string Apply(string text) => IsNeeded(text) ? "'" + text : text;

    public static string Undo(string cell) => cell.StartsWith('\'') && IsNeeded(cell[1..]) ? cell[1..] : cell;

    // Text that only looks escaped is escaped too, so that undoing gives it back whole.
    private static bool IsNeeded(string text) =>
        text.AsSpan().TrimStart("' ") is ['=' or '+' or '-' or '@' or '\t' or '\r', ..]
        && !(text[0] == '-' && NumberText.TryParse(text, DecimalMarks.Point, out _));
}
