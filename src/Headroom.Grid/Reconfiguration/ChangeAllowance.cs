namespace Headroom.Grid.Reconfiguration;

/// <summary>What it costs to leave branches otherwise than they are given, and how many may be.</summary>
/// <param name="Price">Of each, on the scale of the goal's cost.</param>
/// <param name="Most">Null for any number.</param>
internal readonly record struct ChangeAllowance(double Price, int? Most)
{
    /// <summary>The violation of a change too many: above any that a power flow has, so the cap comes first.</summary>
    private const double ExcessViolation = 1e9;

    public bool IsFree => Price == 0 && Most is null;

    public Merit MeritOf(int changes) => new(ExcessViolation * Math.Max(0, changes - (Most ?? changes)), Price * changes);
}
