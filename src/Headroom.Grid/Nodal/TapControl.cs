using System.Numerics;
using Headroom.Grid.Lanes;
using Headroom.Grid.Networks;
using Headroom.Grid.Topologies;
using Headroom.Numerics;

namespace Headroom.Grid.Nodal;

/// <summary>What moves one tap.</summary>
internal abstract class TapControl(TapTable table, TapTerms terms)
    : Control(table.Regulator.Relay?.Id ?? table.Unit.Id, table.Changer.Present)
{
    public override IEnumerable<int> Buses => [table.Unit.From, table.Unit.To];

    protected TapTable Table => table;

    public static TapControl Of(NodalModel model, RegulatedNode regulated, TapTerms terms) =>
        regulated.Taps is { Regulator.Relay: not null, Unit.Wiring: TransformerWiring }
            ? new RelayControl(model, regulated.Taps, terms)
            : new BandControl(model, regulated, terms);

    public override void Apply(NodalState state, Draws draws, int lane, int position)
    {
        int at = terms.FirstTerm * ComplexRows.Stride;
        foreach (Complex admittance in terms.ByPosition[position].Value)
        {
            state.Tapped.Set(at, lane, admittance);
            at += ComplexRows.Stride;
        }
    }

    /// <summary>Null where the tap is at the end of its steps.</summary>
    protected Wish? Moving(Setting now, int steps, double delayS) =>
        Math.Clamp(now.Position + steps, 0, table.Lines.Length - 1) is var position && position != now.Position
            ? new(now with { Position = position }, delayS)
            : null;
}

/// <summary>A plain <see cref="Regulator"/>, which watches the mean over the legs at one terminal.</summary>
internal sealed class BandControl : TapControl
{
    private readonly int rank;
    private readonly Complex drop;

    /// <summary>Each with the conductors that meet its two nodes.</summary>
    private readonly (Gap Gap, int[] AtFrom, int[] AtTo)[] legs;

    public BandControl(NodalModel model, RegulatedNode regulated, TapTerms terms)
        : base(regulated.Taps, terms)
    {
        (Regulator regulator, Elements elements, rank) = (Table.Regulator, model.Elements, regulated.Rank);
        int bus = regulator.WatchesFrom ? Table.Unit.From : Table.Unit.To;
        double kv = model.Numbering.BaseKv(bus);
        drop = new Complex(regulator.CompensationROhm, regulator.CompensationXOhm) / (1000 * kv * kv);
        HashSet<string> ids = [.. Table.Unit.Members().Select(member => member.Line.Id)];
        int[] conductors = [.. elements.Lines.Where(line => ids.Contains(line.Line.Id))
            .SelectMany(line => Enumerable.Range(line.FirstConductor, line.Primitive.Size))];
        int[] Meeting(int at) => Array.FindAll(conductors, conductor => elements.Conductors[conductor].At == at);
        legs =
        [
            .. from leg in model.Numbering.PhasesOf(bus).Legs
               let gap = Gap.Of(model.Numbering, bus, leg)
               where Meeting(gap.From).Length > 0 && (leg.To == 0 || Meeting(gap.To).Length > 0)
               select (gap, Meeting(gap.From), Meeting(gap.To)),
        ];
    }

    public override Wish? Sample(NodalState state, int lane, Setting now)
    {
        double pu = 0;
        foreach ((Gap gap, int[] atFrom, int[] atTo) in legs)
        {
            Complex seen =
                state.Voltage(gap, lane) + (drop == 0 ? 0 : drop * (Sum(state, atFrom, lane) - Sum(state, atTo, lane)));
            pu += Math.Sqrt(seen.Norm() * gap.InverseRated2) / legs.Length;
        }
        return legs.Length == 0 ? null
            : Moving(now, pu < Table.Regulator.MinPu ? Table.Raising : pu > Table.Regulator.MaxPu ? -Table.Raising : 0, rank);
    }

    private static Complex Sum(NodalState state, int[] conductors, int lane)
    {
        Complex sum = 0;
        foreach (int conductor in conductors)
            sum += state.Current(conductor, lane);
        return sum;
    }
}
