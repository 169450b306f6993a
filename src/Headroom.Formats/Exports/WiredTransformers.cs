using Headroom.Formats.Networks.Checking;
using Headroom.Grid.Networks;
using static Headroom.Formats.Exports.DssText;
using static Headroom.Formats.Exports.Spelling;

namespace Headroom.Formats.Exports;

/// <summary>The wound transformers of a three-phase network in OpenDSS, and their regulators.</summary>
internal sealed class WiredTransformers(Network network, string[] buses, GroupedWarnings warnings)
{
    /// <summary>The properties of its element; or of one for each limb, where no single element has its connections.</summary>
    public string[] Of(Branch line, TransformerWiring wiring) =>
        LeadsOf(wiring) is { } leads ? [Of(line, wiring, leads, wiring)] :
    [
        .. Enumerable.Range(0, wiring.Limbs).Select(limb => Of(line, wiring with
        {
            Kva = wiring.Kva / wiring.Limbs,
            Windings = [.. wiring.Windings.Select(each =>
                each with { Coils = [each.Coils[limb]], NeutralOhm = limb == 0 ? each.NeutralOhm : null })],
        }, leads: false, wiring)),
    ];

    /// <summary>The properties of the control of a transformer that has a regulator.</summary>
    public string Regulator(Branch line, TransformerWiring wiring, Regulator regulator)
    {
        if (regulator.Relay is null)
            warnings.Add(line.Id, "regulators watch their first phase in the place of the mean, and do not wait for one another");
        Relay relay = regulator.Relay
            ?? new(line.Id, Array.FindIndex(wiring.Windings, each => each.IsAtTo != regulator.WatchesFrom)) { MostSteps = 1 };
        Winding watched = wiring.Windings[relay.Winding];
        double kv = regulator.Relay is null
            ? network.RatedKv(watched.IsAtTo ? line.To : line.From, watched.Coils[0])
            : watched.CoilKv;
        DssRelay scale = new(kv);
        string remote = relay.Remote is { } far ? Remote(relay, far) : "";
        string reverse = relay.Reverse is not { } back ? ""
            : $" {(back.IsCogeneration ? "cogen" : "reversible")}=yes {scale.Settings(back.Settings, "rev")} "
                + $"rev_z={scale.Drop(back.CompensationZOhm)} revthreshold={Number(back.ThresholdKw)} "
                + $"revdelay={Number(back.DelayS)}"
                + (back.NeutralDelayS is { } delayS ? $" revneutral=yes tapdelay={Number(delayS)}" : "");
        return $"winding={relay.Winding + 1} tapwinding={wiring.TappedWinding + 1} {scale.Forward(regulator)} "
            + $"delay={Number(relay.DelayS)} maxtapchange={relay.MostSteps}"
            + (relay.Phase is PhaseChoice.First or PhaseChoice.Mean ? "" : $" ptphase={DssText.Of(relay.Phase)}")
            + (relay.CompensationZOhm == 0 ? "" : $" ldc_z={scale.Drop(relay.CompensationZOhm)}")
            + (relay.IsInverseTime ? " inversetime=yes" : "")
            + (relay.CeilingPu is { } pu ? $" vlimit={Number(DssRelay.Volts * pu)}" : "") + remote + reverse;
    }

    private static double KvOf(Winding winding) =>
        Tidy(IsStar(winding.Coils) ? StarKv(winding.Coils.Length, winding.CoilKv) : winding.CoilKv);

    /// <summary>
    /// Whether its high side must lead for OpenDSS to wind its deltas as they are; null where nothing does. All turn one way:
    /// forwards where the first two windings are alike, and else so that the high side lags or leads.
    /// </summary>
    private static bool? LeadsOf(TransformerWiring wiring)
    {
        Winding[] deltas = Array.FindAll(wiring.Windings, each => !IsStar(each.Coils));
        bool isForwards = deltas.All(each => IsRing(each.Coils));
        (Winding first, Winding second) = (wiring.Windings[0], wiring.Windings[1]);
        return IsStar(first.Coils) == IsStar(second.Coils) ? isForwards ? false : null
            : isForwards || deltas.All(each => IsRing(each.Coils, 2))
                ? IsStar((KvOf(first) >= KvOf(second) ? first : second).Coils) != isForwards
            : null;
    }

    private string Remote(Relay relay, RemoteVoltage far)
    {
        if (relay.Phase < PhaseChoice.Mean && far.Legs.Distinct().Count() > 1)
            warnings.Add(relay.Id, "of a remote bus, regulators watch the first leg alone");
        Leg leg = far.Legs[Math.Clamp((int)relay.Phase - 1, 0, far.Legs.Length - 1)];
        return $" bus={Terminal(buses[far.Bus], [leg.From, leg.To])} remoteptratio={Number(new DssRelay(far.RatedKv).Turns)}";
    }

    private string Of(Branch line, TransformerWiring wiring, bool leads, TransformerWiring whole)
    {
        Winding[] windings = wiring.Windings;
        IEnumerable<string> terminals = windings.Select(each => Terminal(
            buses[each.IsAtTo ? line.To : line.From],
            [.. each.Coils.Select(coil => coil.From), .. IsStar(each.Coils) ? [each.Coils[0].To] : (int[])[]]));
        double[] x = [.. wiring.XPercent.Select(XPercent)];
        double?[] loadable =
        [
            line.MaxKva / whole.Kva, line.MaxA / whole.RatedA(isAtTo: true), line.ToSwitchA / whole.RatedA(isAtTo: true),
            line.FromMaxA / whole.RatedA(isAtTo: false), line.FromSwitchA / whole.RatedA(isAtTo: false),
        ];
        string mostKva = Number(wiring.Kva * (loadable.Min() ?? 1));
        string neutrals = string.Concat(windings.Select((each, at) =>
            each.NeutralOhm is { } ohm ? $" wdg={at + 1} rneut={Number(ohm.Real)} xneut={Number(ohm.Imaginary)}" : ""));
        string range = line.Taps is { Positions.Count: > 1 and int count }
            && new[] { line.WindingTapAt(0), line.WindingTapAt(count - 1) } is var ends
            ? $" wdg={wiring.TappedWinding + 1} mintap={Number(ends.Min())} maxtap={Number(ends.Max())} numtaps={count - 1}"
            : "";
        return $"phases={wiring.Limbs} windings={windings.Length} buses=[{string.Join(' ', terminals)}] "
            + $"conns=[{string.Join(' ', windings.Select(each => IsStar(each.Coils) ? "wye" : "delta"))}] "
            + (leads ? "leadlag=lead " : "")
            + $"kvs={List(windings.Select(KvOf))} kvas={List(windings.Select(_ => wiring.Kva))} "
            + $"%rs={List(windings.Select(each => each.RPercent))} "
            + (x.Length > 3 ? $"xscarray={List(x)}" : string.Join(
                ' ', x.Zip(["xhl", "xht", "xlt"], (each, name) => $"{name}={Number(each)}")))
            + $" %noloadloss={Number(wiring.NoLoadLossPercent)} %imag={Number(wiring.MagnetisingPercent)} "
            + $"ppm_antifloat={Number(wiring.AntiFloatPpm)} normhkva={mostKva} emerghkva={mostKva}{range} "
            + $"taps={List(windings.Select(each => each.Tap))}{neutrals}";
    }
}
