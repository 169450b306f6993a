namespace Headroom.Formats.Series;

/// <summary>What a file of scenarios cannot say for itself. Null leaves it to be found out.</summary>
internal sealed record SeriesLayout(
    ScenarioFileKind? Kind = null, string? Sheet = null, string? TimeColumn = null, DateOrder? DateOrder = null);

internal enum ScenarioFileKind
{
    /// <summary>Rows in time, each weighted by its step.</summary>
    Series,

    /// <summary>Rows with a weight, in no order.</summary>
    Table,
}

/// <summary>How to read a date such as 01/02/2025.</summary>
internal enum DateOrder
{
    DayFirst,
    MonthFirst,
}
