namespace Headroom.Cluster.Wire;

internal sealed partial class Ledger
{
    public State State => Changed?.State ?? State.Unknown;

    /// <summary>Events are never changed once made, so the ledger shares their parts.</summary>
    public void Apply(Event happened)
    {
        if (Submitted is null && happened.Submitted is null)
            throw new InvalidDataException("the first records of a study are missing");
        switch (happened.KindCase)
        {
            case Event.KindOneofCase.Submitted:
                Submitted = happened.Submitted;
                Advanced = new Advanced { Counters = new Counters { Stage = "starting" } };
                Changed = new Changed { State = State.Running };
                break;
            case Event.KindOneofCase.Advanced:
                Advanced = happened.Advanced;
                break;
            case Event.KindOneofCase.Changed:
                Changed = happened.Changed;
                break;
            case Event.KindOneofCase.MemberEnded:
                Ended[happened.MemberEnded.Member] = happened.MemberEnded;
                break;
            default:
                throw new InvalidDataException("an event comes from a later release");
        }
    }

    /// <summary>The state that an order leads to, which is the present one where the order does not apply.</summary>
    public State After(Verb verb) => (verb, State) switch
    {
        (Verb.Submit, State.Unknown or State.Cancelled or State.Failed) => State.Running,
        (Verb.Proceed, State.Unknown or State.Cancelled or State.Paused) => State.Running,
        (Verb.Resume, State.Paused) => State.Running,
        (Verb.Pause, State.Running) => State.Paused,
        (Verb.Cancel, State.Running or State.Paused) => State.Cancelled,
        _ => State,
    };
}
