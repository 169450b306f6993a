using Headroom.Grid.Limits;
using Headroom.Grid.Networks;

namespace Headroom.Model.Results;

/// <summary>How near a plan comes to one kind of limit.</summary>
/// <param name="Kind">The limit, which also gives the meaning of the place and the unit of the values.</param>
/// <param name="Place">A bus, branch or generator group; -1 for the whole network.</param>
/// <param name="Scenario">Its index in the full set; -1 for a limit on the plan or the year.</param>
/// <param name="Value">What the plan reaches.</param>
/// <param name="Limit">What it may reach.</param>
/// <param name="Violation">
/// How far past the limit on a scale that all kinds share; negative within it, and about -0.01 at 1 % short.
/// </param>
internal sealed record LimitUse(LimitKind Kind, int Place, long Scenario, double Value, double Limit, double Violation)
{
    public bool Broken => Violation > 0;

    /// <summary>On three phases, the leg or conductor at which a voltage or current is so.</summary>
    public Leg? Phase { get; init; }

    /// <summary>Of a reading of the power flow, on a network with the study's bands and ratings.</summary>
    public static LimitUse Of(Limit limit, Network rated, int place, long scenario, double reading)
    {
        (double value, double allowed) = limit.State(rated, place, reading);
        return new LimitUse(limit.Kind, place, scenario, value, allowed, limit.Violation(reading));
    }
}
