using Headroom.Model.Studies;
using Headroom.Numerics;
using Headroom.Operation.Zones;

namespace Headroom.Operation.Outages;

/// <summary>
/// A new generator. In an outage any of them may be curtailed, whatever its budget. Its variables are kW and kvar.
/// </summary>
internal sealed class GeneratorRemedy : Remedy
{
    private readonly Port place;
    private readonly int active, reactive;
    private readonly double kvarPerKw, maxKva, leastKw;

    public GeneratorRemedy(
        LinearProgram program, Port place, GeneratorGroup group, double availableKw, ReadOnlySpan<double> before)
    {
        (this.place, kvarPerKw, maxKva, leastKw) = (
            place, group.KvarPerKw, group.MaxKva ?? double.PositiveInfinity, Math.Min(0, availableKw));
        double mostKw = Math.Min(availableKw, maxKva), reachKvar = Math.Min(maxKva, kvarPerKw * Math.Max(0, mostKw));
        active = program.AddVariable(before[0], leastKw, mostKw, MovePrice);
        reactive = program.AddVariable(before[1], -reachKvar, reachKvar, MovePrice);
    }

    public override void Apply(AreaFlow flow, ReadOnlySpan<double> values) =>
        flow.Inject(place, values[active], values[reactive]);

    public override void Differentiate(AreaFlow flow, ReadOnlySpan<double> values, Span<double> slopes) =>
        (slopes[active], slopes[reactive]) = flow.ByInjection(place);

    public override void Retreat(Span<double> values) => (values[active], values[reactive]) = (leastKw, 0);

    public override bool Separate(LinearProgram program, double margin)
    {
        double kw = program.Values[active], kvar = program.Values[reactive], kva = Math.Sqrt((kw * kw) + (kvar * kvar));
        if (kvar != 0 && Math.Abs(kvar) > (kvarPerKw * kw) + 1e-4)
            program.AddRow([new(reactive, Math.Sign(kvar)), new(active, -kvarPerKw)], 0);
        else if (kvar != 0 && kva > maxKva + 1e-4)
            program.AddRow([new(active, kw / kva), new(reactive, kvar / kva)], maxKva * (1 - margin));
        else
            return false;
        return true;
    }
}
