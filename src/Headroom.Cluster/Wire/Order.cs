namespace Headroom.Cluster.Wire;

internal sealed partial class Order
{
    public Verb Meant => Verb == Verb.Guarded ? Guarded : Verb;

    /// <summary>The same order, in a form that the first release ignores.</summary>
    public Order Guard() => new(this) { Verb = Verb.Guarded, Guarded = Verb };
}
