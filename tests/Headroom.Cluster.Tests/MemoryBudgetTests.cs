using Headroom.Cluster.Resources;

namespace Headroom.Cluster.Tests;

public sealed class MemoryBudgetTests
{
    private readonly MemoryBudget budget = new(limitBytes: 100);

    [Fact]
    public void Inputs_OfOneSubmission_CountOnceAndUntilItsLastClaimIsGone()
    {
        (SharedInputs one, SharedInputs other) = (new("one", 45), new("other", 45));
        MemoryBudget.Claim[] seats = [.. Enumerable.Range(0, 5).Select(_ => budget.TryTake(10, one)!)];
        Assert.All(seats, Assert.NotNull);
        bool granted = false;

        budget.Ask(10, other, () => granted = true);
        Array.ForEach(seats[1..], seat => seat.Dispose());

        Assert.False(granted);
        seats[0].Dispose();
        Assert.True(granted);
    }

    [Fact]
    public void Inputs_LargerThanTheBudget_LeaveRoomForSeveralWorkersOrForOneAlone()
    {
        SharedInputs huge = new("huge", 1000);
        MemoryBudget.Claim?[] seats = [budget.TryTake(25, huge), budget.TryTake(25, huge)];

        Assert.All(seats, Assert.NotNull);
        Assert.Null(budget.TryTake(1, huge));
        Array.ForEach(seats, seat => seat!.Dispose());
        Assert.NotNull(budget.TryTake(100, huge));
    }
}
