using Headroom.Cluster.Wire;

namespace Headroom.Cluster.Tests;

public sealed class LedgerTests
{
    [Fact]
    public void Pause_ThatIsSentAgainAfterAResume_ChangesNothing_ButANewOneDoes()
    {
        Ledger ledger = new();
        ledger.Apply(new Event { Submitted = new Submitted() });
        Order pause = new() { Verb = Verb.Pause, Id = 1 };
        foreach (Order order in (Order[])[pause, new() { Verb = Verb.Resume, Id = 2 }])
            ledger.Apply(new Event { Changed = ledger.After(order) });

        Assert.Null(ledger.Clone().After(pause));
        Assert.Equal(State.Paused, ledger.After(new Order { Verb = Verb.Pause, Id = 3 })?.State);
    }
}
