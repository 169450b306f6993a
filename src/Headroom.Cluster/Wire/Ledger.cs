namespace Headroom.Cluster.Wire;

internal sealed partial class Ledger
{
    /// <summary>An order is sent again for seconds at most, and few others can come between.</summary>
    private const int RememberedOrders = 8;

    public State State => Changed?.State ?? State.Unknown;

    /// <summary>The studies of a campaign that have failed.</summary>
    public IEnumerable<int> FailedMembers =>
        Ended.Values.Where(ended => ended.Outcome.State == State.Failed).Select(ended => ended.Member);

    /// <summary>Events are never changed once made, so the ledger shares their parts.</summary>
    public void Apply(Event happened)
    {
        if (Submitted is null && happened.Submitted is null)
            throw new InvalidDataException("the first records of a study are missing");
        switch (happened.KindCase)
        {
            case Event.KindOneofCase.Submitted:
                (Submitted, Retries) = (happened.Submitted, happened.Submitted.Retries);
                Advanced = new Advanced { Counters = new Counters { Stage = "starting" } };
                Changed = new Changed { State = State.Running };
                break;
            case Event.KindOneofCase.Advanced:
                Advanced = happened.Advanced;
                break;
            case Event.KindOneofCase.Changed:
                Changed = happened.Changed;
                if (Changed.Order != 0)
                    Obeyed.Add(Changed.Order);
                if (Obeyed.Count > RememberedOrders)
                    Obeyed.RemoveAt(0);
                if (Changed.Retries > 0)
                    Retry(Changed.Retries);
                break;
            case Event.KindOneofCase.MemberEnded:
                Ended[happened.MemberEnded.Member] = happened.MemberEnded;
                break;
            default:
                throw new InvalidDataException("an event comes from a later release");
        }
    }

    /// <summary>
    /// The change that an order leads to; null where it does not apply. One that was obeyed never does, or a pause that is sent
    /// again could undo the resume that followed it.
    /// </summary>
    public Changed? After(Order order)
    {
        Changed? next = Obeyed.Contains(order.Id) ? null : Next(order);
        next?.Order = order.Id;
        return next;
    }

    private Changed? Next(Order order) => (order.Meant, State) switch
    {
        (Verb.Retry, _) when FailedMembers.Any() => new() { State = State.Running, Retries = Retries + 1 },
        // A campaign repeats its orders, so its study runs again only once for each retry.
        (Verb.Proceed, State.Failed) when order.Submitted.Retries > Retries =>
            new() { State = State.Running, Retries = order.Submitted.Retries },
        (Verb.Submit, State.Unknown) or (Verb.Submit or Verb.Retry, State.Cancelled or State.Failed)
            or (Verb.Proceed, State.Unknown or State.Cancelled or State.Paused)
            or (Verb.Resume, State.Paused) => new() { State = State.Running },
        (Verb.Pause, State.Running) => new() { State = State.Paused },
        (Verb.Cancel, State.Running or State.Paused) => new() { State = State.Cancelled },
        _ => null,
    };

    private void Retry(int number)
    {
        Retries = number;
        foreach (int member in FailedMembers.ToList())
            Ended.Remove(member);
    }
}
