namespace Headroom.Operation.Zones;

/// <summary>One limit at one point in one lane, which steps keep in view. A limit on a total has no point.</summary>
internal record struct ActiveConstraint(Limit Limit, Point Point = default)
{
    /// <summary>Its Lagrange multiplier in the last step.</summary>
    public double Multiplier { get; set; }

    public readonly double Violation(Lane lane) => Limit.Violation(Reading(lane));

    /// <summary>Adds to <paramref name="row"/> how each lever moves its violation.</summary>
    public readonly void AddSlopes(Lane lane, IFlowResponse response, ReadOnlySpan<Lever> levers, List<Term> row)
    {
        ReadOnlySpan<Injection> slopes = response.Differentiate(Limit.Figure, Point, Limit.Scale(Reading(lane)), Multiplier);
        foreach (Lever lever in levers)
        {
            if (slopes[lever.Port].Dot(lever.Power) is var slope and not 0)
                row.Add(new Term(lever.Variable, slope));
        }
    }

    private readonly double Reading(Lane lane) =>
        Limit.IsOnTotal ? lane.Flow.Power[Limit.Figure][lane.Index] : lane.Flow.Power.Read(Limit.Figure, Point, lane.Index);
}
