using System.Numerics;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Networks.OpenDss;

/// <summary>A transformer's settings as coils between nodes.</summary>
internal static class DssCoils
{
    /// <summary>In the place of an impedance of 0, in ohms or in percent.</summary>
    private const double Token = 1e-6;

    /// <summary>The windings that are not on the first one's bus are at <c>To</c>.</summary>
    public static TransformerWiring Of(DssTransformer transformer)
    {
        (DssWinding first, DssWinding second, DssTerminal[] terminals) =
            (transformer.Windings[0], transformer.Windings[1], transformer.Terminals);
        bool isBackward =
            first.IsDelta != second.IsDelta && (first.Kv >= second.Kv ? first : second).IsDelta != transformer.LowLeads;
        Winding Wire(DssWinding own, int at)
        {
            Leg[] coils = terminals[at].Legs(transformer.Phases, own.IsDelta, isBackward);
            return new(!terminals[at].IsOn(terminals[0].Bus), coils, DssTerminal.LegKv(own.Kv, coils.Length, own.IsDelta),
                own.RPercent)
            {
                Tap = own.Tap,
                NeutralOhm = coils[0].To == 0 ? null
                    : !own.IsDelta ? NeutralOhm(own.NeutralROhm, own.NeutralXOhm)
                    : coils.Length == 1 ? Winding.NoNeutralOhm
                    : null,
            };
        }

        return new([.. transformer.Windings.Select(Wire)], first.Kva, transformer.XPercent)
        {
            NoLoadLossPercent = transformer.IronPercent,
            MagnetisingPercent = transformer.MagnetisingPercent,
            AntiFloatPpm = transformer.AntiFloatPpm,
        };
    }

    /// <summary>Null for a resistance below 0, which leaves a neutral open.</summary>
    public static Complex? NeutralOhm(double r, double x) => r < 0 ? null : r == 0 && x == 0 ? Token : new Complex(r, x);

    /// <summary>
    /// The transformer of separate windings that an earthed autotransformer equals at its terminals. The taps and the resistances
    /// that OpenDSS takes are those of the series and the common winding.
    /// </summary>
    public static TransformerWiring OfAuto(TransformerWiring given)
    {
        Winding[] windings = given.Windings;
        double common = windings[1].CoilKv / windings[0].CoilKv, series = 1 - common;
        double tap = (series * windings[0].Tap) + (common * windings[1].Tap);
        double scale = windings[0].Tap * windings[0].Tap / (tap * tap);
        double[] r = [.. windings.Select(winding => scale * winding.RPercent)];
        if (r is [double high, double low, double third])
        {
            double highToThird = (series * (high + third)) - (common / series * (high + low)) + (common * (low + third));
            double shift = (highToThird - high - third) / 2;
            r = [high + shift, low - shift, third + shift];
        }
        return given with
        {
            Windings = [.. windings.Select((winding, at) =>
                winding with { RPercent = r[at], Tap = at == 0 ? tap : winding.Tap })],
            XPercent = Array.ConvertAll(given.XPercent, percent => scale * percent),
        };
    }

    /// <summary>
    /// One of three windings as a transformer of its own: the first to the point where all meet, the others from it.
    /// </summary>
    public static TransformerWiring ToStar(TransformerWiring whole, int at)
    {
        (Winding first, Winding own) = (whole.Windings[0], whole.Windings[at] with { IsAtTo = at > 0 });
        bool isClosedDelta = whole.Limbs == 3 && first.Nodes.Length == 3;
        Winding star = new(
            at == 0, [.. Enumerable.Range(1, whole.Limbs).Select(node => new Leg(node))],
            isClosedDelta ? first.CoilKv / Math.Sqrt(3) : first.CoilKv, 0);

        // The pair that a winding is not part of stands at the other end of the list.
        double x = (whole.XPercent.Sum() / 2) - whole.XPercent[2 - at];
        return whole with
        {
            Windings = at == 0 ? [own, star] : [star, own],
            XPercent = [Math.Abs(x) < Token && own.RPercent == 0 ? Token : x],
            NoLoadLossPercent = at == 1 ? whole.NoLoadLossPercent : 0,
            MagnetisingPercent = at == 1 ? whole.MagnetisingPercent : 0,
        };
    }
}
