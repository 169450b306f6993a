namespace Headroom.Operation.Zones;

/// <summary>Where the dispatch of one scenario ended, for similar ones to start from.</summary>
/// <param name="Controls">As in a <see cref="Lane"/>.</param>
/// <param name="Multipliers">Likewise.</param>
/// <param name="Binding">The limits that held it back.</param>
internal sealed record Precedent(double[] Controls, double[] Multipliers, ActiveConstraint[] Binding)
{
    /// <summary>Of a scenario that stayed at rest; or that fails, curtails or sheds, and so is no guide.</summary>
    public static Precedent None { get; } = new([], [], []);

    public static Precedent Of(Lane lane) =>
        lane.IsAtRest || lane.Violation > 0 || lane.DeviceCost is not { Forgone: 0, ShedKw: 0 }
            ? None
            : new([.. lane.Controls], [.. lane.Multipliers], [.. lane.Constraints.Where(each => each.Multiplier > 0)]);

    /// <summary>Moves a lane that is at rest.</summary>
    public void Start(Lane lane)
    {
        foreach (Connection each in lane.Flow.Zone.Connections)
            each.Device.Resume(lane.StateOf(each), Controls.AsSpan(each.First, each.Device.Controls));
        Multipliers.CopyTo(lane.Multipliers);
        lane.Constraints.AddRange(Binding);
        lane.IsAtRest = false;
    }
}
