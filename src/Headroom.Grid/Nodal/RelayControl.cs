using System.Numerics;
using Headroom.Grid.Networks;
using Headroom.Grid.Topologies;
using Headroom.Numerics;

namespace Headroom.Grid.Nodal;

/// <summary>A regulator with a <see cref="Relay"/>. Voltages are in pu of the watched coil's rating.</summary>
internal sealed class RelayControl : TapControl
{
    /// <summary>Of the steps that it needs, those that it takes at once. Rounding must not make 7 of 10 into 6.</summary>
    private const double Share = 0.7 + 1e-9;

    /// <summary>An inverse-time relay is at most so many times as quick.</summary>
    private const double Quickest = 10;

    private readonly Relay relay;
    private readonly Gap[] coils;
    private readonly Gap[]? remote;

    /// <summary>Of the watched winding: by limb those at the coils' starts, and all.</summary>
    private readonly int[] starts, conductors;

    /// <summary>By position, the tap of the winding that it moves.</summary>
    private readonly double[] taps;

    /// <summary>The voltage that an ohm drops for each unit of current.</summary>
    private readonly double perOhm;
    private readonly bool movesWatched;

    public RelayControl(NodalModel model, TapTable table, TapTerms terms)
        : base(table, terms)
    {
        (relay, TransformerWiring wiring, Numbering numbering) =
            (table.Regulator.Relay!, (TransformerWiring)table.Unit.Wiring!, model.Numbering);
        Winding winding = wiring.Windings[relay.Winding];
        int bus = winding.IsAtTo ? table.Unit.To : table.Unit.From;
        int ConductorAt(int node) => terms.First.FirstConductor + wiring.ConductorOf(relay.Winding, node);
        coils = Array.ConvertAll(winding.Coils, coil => Gap.Of(numbering, bus, coil, winding.CoilKv));
        (starts, conductors) =
            ([.. winding.Coils.Select(coil => ConductorAt(coil.From))], [.. winding.Nodes.Select(ConductorAt)]);
        if (relay.Remote is { } far && numbering.Has(far.Bus))
            remote = Array.ConvertAll(far.Legs, leg => Gap.Of(numbering, far.Bus, leg, far.RatedKv));
        taps = [.. table.Lines.Select((_, position) => table.Unit.WindingTapAt(position))];
        (perOhm, movesWatched) = (1 / (1000 * winding.CoilKv * numbering.BaseKv(bus)), wiring.TappedWinding == relay.Winding);
    }

    public override IEnumerable<int> Buses => remote is null ? base.Buses : base.Buses.Append(relay.Remote!.Bus);

    /// <summary>By how much one position raises the tap.</summary>
    private double Increment => (taps[^1] - taps[0]) / (taps.Length - 1);

    public override Wish? Sample(NodalState state, int lane, Setting now)
    {
        if (relay.MostSteps == 0 || (relay.Remote is not null && remote is null))
            return null;
        Wish? turn = null;
        if (relay is { Reverse: { } reverse, Remote: null })
        {
            double inwardKw = 0;
            foreach (int conductor in conductors)
                inwardKw += state.Power(conductor, lane).Real;
            if ((now.HasTurned ? -inwardKw : inwardKw) > reverse.ThresholdKw)
                turn = new(now with { HasTurned = !now.HasTurned }, reverse.DelayS);
        }
        Wish? move = now.HasTurned && relay.Reverse!.NeutralDelayS is { } delayS
            ? Towards(now, 1 - taps[now.Position], delayS)
            : Hold(state, lane, now);
        return move is null || turn?.DelayS < move.Value.DelayS ? turn : move;
    }

    private Wish? Hold(NodalState state, int lane, Setting now)
    {
        (Regulator band, double zOhm) = now.HasTurned
            ? (relay.Reverse!.Settings, relay.Reverse.CompensationZOhm)
            : (Table.Regulator, relay.CompensationZOhm);
        Gap[] watched = remote ?? coils;
        int limb = LimbOf(state, lane, watched);
        Complex voltage = state.Voltage(watched[limb], lane) * Math.Sqrt(watched[limb].InverseRated2);
        Complex current = remote is null ? perOhm * state.Current(starts[limb], lane) : 0;
        double pu = zOhm != 0
            ? Math.Abs(voltage.Size() - (zOhm * current.Size()))
            : (voltage + (new Complex(band.CompensationROhm, band.CompensationXOhm) * current)).Size();

        // In reverse it holds the other side, whose voltage it infers by its tap.
        bool holdsOther = now.HasTurned && !relay.Reverse!.IsCogeneration;
        pu /= holdsOther ? taps[now.Position] : 1;
        double surplus = (remote is null ? voltage.Size() : state.Pu(coils[0], lane)) - relay.CeilingPu ?? 0;
        if (surplus <= 0 && pu >= band.MinPu && pu <= band.MaxPu)
            return null;
        double boost = surplus > 0 ? -surplus : ((band.MinPu + band.MaxPu) / 2) - pu;
        double urgency = !relay.IsInverseTime ? 1 : Math.Min(
            Quickest, Math.Abs(
                Table.Regulator.MinPu + Table.Regulator.MaxPu - (2 * pu)) / (Table.Regulator.MaxPu - Table.Regulator.MinPu));
        return Towards(now, movesWatched && !holdsOther ? boost : -boost, relay.DelayS / urgency);
    }

    private Wish? Towards(Setting now, double tapChange, double delayS)
    {
        double needed = Math.Round(tapChange / Increment);
        return Moving(now, Math.Sign(needed) * (int)Math.Clamp(Share * Math.Abs(needed), 1, relay.MostSteps), delayS);
    }

    private int LimbOf(NodalState state, int lane, Gap[] watched)
    {
        if (relay.Phase >= PhaseChoice.Mean)
            return Math.Clamp((int)relay.Phase - 1, 0, watched.Length - 1);
        (int limb, double sign) = (0, relay.Phase == PhaseChoice.Highest ? 1 : -1);
        for (int other = 1; other < watched.Length; other++)
            limb = sign * state.Pu(watched[other], lane) > sign * state.Pu(watched[limb], lane) ? other : limb;
        return limb;
    }
}
