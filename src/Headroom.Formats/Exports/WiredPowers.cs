using Headroom.Formats.Networks.Checking;
using Headroom.Grid.Flows;
using Headroom.Grid.Networks;
using static Headroom.Formats.Exports.DssText;
using static Headroom.Formats.Exports.Spelling;

namespace Headroom.Formats.Exports;

/// <summary>The loads, generators and devices of a three-phase network in OpenDSS.</summary>
internal sealed class WiredPowers(Network network, string[] buses, GroupedWarnings warnings)
{
    /// <summary>Outside 0.95 to 1.05 pu, OpenDSS would otherwise turn a load or generator into an impedance.</summary>
    public const double LowPu = 0.2, MinPu = 0.4, MaxPu = 2;

    private static readonly PowerLaw Power = new(), Current = VoltageLaw.ConstantCurrent.Active, Impedance =
        VoltageLaw.ConstantImpedance.Active;

    public IEnumerable<string> Load(string name, Load load) =>
        Parts(name, load.Bus, load.Wiring, new(load.PKw, load.QKvar)).Select(part => LoadCommand(name, part));

    /// <summary>One whose law no generator of OpenDSS has becomes a negative load.</summary>
    public IEnumerable<string> Generator(string name, Attachment unit) =>
        from part in Parts(name, unit.Bus, unit.Wiring, unit.Power)
        let model = part.Law.Active.Lowest != 1 && ModelOf(part.Law) is null
            ? 7
            : ModelOf(part.Law) is { } own and (1 or 2) && part.Law.LowPu == 0 ? own : 0
        let kva = Math.Max(part.Share * unit.Size, Math.Sqrt(part.Power.Dot(part.Power)))
        select model == 0
            ? LoadCommand(name, part with { Name = $"negative-{part.Name}", Power = -1 * part.Power })
            : $"New Generator.{part.Name} {part.Connection} {Of(part.Power)} kva={Number(kva)} model={model} {Range(part.Law)}";

    private static string Of(Injection power) => $"kw={Number(power.Kw)} kvar={Number(power.Kvar)}";

    private static string Range(VoltageLaw law) =>
        $"vminpu={Number(law.MinPu > 0 ? law.MinPu : MinPu)} vmaxpu={Number(Math.Min(MaxPu, law.MaxPu))}";

    private static double? ExponentOf(PowerLaw law) => law.Exponent
        ?? (law.Impedance, law.Current, law.Power) switch { (1, 0, 0) => 2, (0, 1, 0) => 1, (0, 0, 1) => 0, _ => (double?)null };

    /// <summary>The model of a load that has this law, within its range and beyond; null where none has.</summary>
    private static int? ModelOf(VoltageLaw law)
    {
        bool IsAt(double pu, double admittance, PowerLaw like) =>
            Math.Abs(like.Impedance + (like.Current / pu) + (like.Power / (pu * pu)) - admittance) < 1e-9;
        bool Leaves(PowerLaw own, PowerLaw like) => own.Lowest == 1
            && (law.MaxPu > MaxPu || IsAt(law.MaxPu, own.Above, like))
            && (law.MinPu <= law.LowPu || IsAt(law.MinPu, own.Below, like));
        bool LeavesAs(PowerLaw active, PowerLaw reactive) => Leaves(law.Active, active) && Leaves(law.Reactive, reactive);
        return (ExponentOf(law.Active), ExponentOf(law.Reactive)) switch
        {
            (0, 0) when LeavesAs(Power, Power) => 1,
            (2, 2) when LeavesAs(Impedance, Impedance) => 2,
            (0, 2) when LeavesAs(Power, Power) => 3,
            (1, 1) when LeavesAs(Current, Current) => 5,
            (0, 0) when LeavesAs(Power, Impedance) => 6,
            (0, 2) when LeavesAs(Power, Impedance) => 7,
            (not null, not null) when LeavesAs(Power, Power) => 4,
            _ when (law.Active.Exponent ?? law.Reactive.Exponent) is null && LeavesAs(law.Active, law.Reactive) => 8,
            _ => null,
        };
    }

    private string LoadCommand(string name, Part part)
    {
        (PowerLaw active, PowerLaw reactive, double lowPu, double minPu, _) = part.Law;
        if (ModelOf(part.Law) is null)
            warnings.Add(name, "laws that no model of OpenDSS has become the nearest, which differs far from rated voltage");
        int model = ModelOf(part.Law) ?? ((active.Exponent ?? reactive.Exponent) is null ? 8 : 4);
        static string Slope(PowerLaw law) => Number(law.Exponent ?? ((2 * law.Impedance) + law.Current));
        static double[] Shares(PowerLaw law) => [law.Impedance, law.Current, law.Power];
        // OpenDSS divides by the difference of the two.
        return $"New Load.{part.Name} {part.Connection} {Of(part.Power)} model={model} {Range(part.Law)} "
            + $"vlowpu={Number(minPu > 0 ? Math.Min(lowPu, 0.999999 * minPu) : LowPu)}" + model switch
            {
                4 => $" cvrwatts={Slope(active)} cvrvars={Slope(reactive)}",
                8 => $" zipv={List([.. Shares(active), .. Shares(reactive), 0])}",
                _ => "",
            };
    }

    /// <summary>One element for a star or a closed delta, and else one for each leg.</summary>
    private IEnumerable<Part> Parts(string name, int bus, LoadWiring? wiring, Injection power)
    {
        (Leg[] legs, VoltageLaw law) = (wiring?.Legs ?? network.Buses[bus].Phases!.Legs, wiring?.Law ?? VoltageLaw.ConstantPower);
        Leg[][] groups = legs.Length > 0 && (IsStar(legs) || IsRing(legs)) ? [legs] : [.. legs.Chunk(1)];
        foreach ((int at, Leg[] own) in groups.Index())
        {
            (double kv, double share) = (wiring?.RatedKv ?? network.RatedKv(bus, own[0]), (double)own.Length / legs.Length);
            string terminal = Terminal(buses[bus], own.Select(leg => leg.From));
            string connection = IsRing(own) ? $"{terminal} conn=delta kv={Number(kv)}"
                : $"{terminal}{(own[0].To == 0 ? "" : $".{own[0].To}")} kv={Number(StarKv(own.Length, kv))}";
            yield return new(groups.Length == 1 ? name : $"{name}-{at + 1}", $"phases={own.Length} bus1={connection}",
                share * power, share, law);
        }
    }

    private sealed record Part(string Name, string Connection, Injection Power, double Share, VoltageLaw Law);
}
