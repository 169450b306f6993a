namespace Headroom.Formats.Series;

/// <summary>What a file of scenarios cannot say for itself. Null leaves it to be found out.</summary>
internal sealed record SeriesLayout(
    ScenarioFileKind? Kind = null, string? Sheet = null, string? TimeColumn = null, DateOrder? DateOrder = null)
{
    public DecimalMark? DecimalMark { get; init; }

    public Stamps? Stamps { get; init; }

    /// <summary>The clock of stamps that give no offset, whatever the header says.</summary>
    public Clock? Clock { get; init; }

    /// <summary>The clock where neither <see cref="Clock"/> nor the file names one.</summary>
    public Clock? UsualClock { get; init; }

    /// <summary>The year to which the dates are moved.</summary>
    public int? Year { get; init; }

    /// <summary>The words and numbers that stand for a missing reading. With a list, no other number does.</summary>
    public MissingCodes? Missing { get; init; }
}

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

/// <summary>How to read a number such as 1.234.</summary>
internal enum DecimalMark
{
    Point,
    Comma,
}

/// <summary>Which end of its interval a row's time names.</summary>
internal enum Stamps
{
    Start,
    End,
}
