using System.Text.RegularExpressions;

namespace Headroom.Formats.Networks.Checking;

/// <summary>What spreadsheets and data frames leave in a cell whose value they could not find.</summary>
internal static partial class ErrorText
{
    public const string Remedy = "Put the value there, or mend the formula that gave this";

    public static string Cause(string text) => $"the cell holds '{text}', which is an error and no value";

    /// <summary>Such as #N/A or #REF!, in any language. No id or name looks like these.</summary>
    public static bool IsFormulaError(string text) => text is ['#' or 'E', ..] && FormulaError().IsMatch(text);

    /// <summary>Where a number belongs, NaN and its spellings are errors too.</summary>
    public static bool IsError(string text) =>
        IsFormulaError(text) || text.ToLowerInvariant() is "nan" or "-nan" or "na" or "n/a" or "n.a." or "<na>";

    [GeneratedRegex(@"^(#N[/.]?[AVBD]\.?|#[\p{L}/0_¡¿]+[!?]|#GETTING_DATA|#{3,}|Err:\d{3})$")]
    private static partial Regex FormulaError();
}
