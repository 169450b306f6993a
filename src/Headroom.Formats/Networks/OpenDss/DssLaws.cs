using Headroom.Formats.Networks.Checking;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Networks.OpenDss;

/// <summary>How the power of each of OpenDSS's models follows the voltage.</summary>
internal static class DssLaws
{
    /// <summary>Under this, a limited current has to fall, as no current flows without a voltage.</summary>
    private const double LeastPu = 0.01;

    public static int ModelOf(DssElement element) =>
        element.Whole("model", 1, 1, element.Kind switch { "load" => 8, "generator" => 7, _ => 3 });

    /// <summary>In a balanced circuit, within the load's range alone. Null for constant power.</summary>
    public static VoltageResponse? Response(DssElement load, NetworkDraft draft)
    {
        switch (load.Number("model", 1))
        {
            case 1 or 6:
                draft.Assume(
                    load.Name, "loads keep their power outside vminpu to vmaxpu, where OpenDSS would make them impedances");
                return null;
            case 2:
                return VoltageResponse.ConstantImpedance;
            case 3 or 7:
                return new VoltageResponse(0, 0, 1, 0);
            case 4 when load.Last("cvrwatts", "cvrvars") is null:
                return new VoltageResponse(0, 1, 1, 0);
            case 5:
                return VoltageResponse.ConstantCurrent;
            case 8 when load.Last("zipv")?.Numbers() is [double zp, double ip, _, double zq, double iq, _, ..]:
                return new VoltageResponse(zp, ip, zq, iq);
            default:
                draft.Assume(load.FullName, "the model of these elements is replaced by constant power");
                return null;
        }
    }

    public static VoltageLaw OfLoad(DssElement load, NetworkDraft draft)
    {
        double low = load.Number("vlowpu", 0.5), min = Math.Max(low, load.Number("vminpu", 0.95));
        double max = load.Number("vmaxpu", 1.05);
        PowerLaw Shares(double z, double i, double p) => new(z, i, p)
        {
            Above = max > 0 ? z + (i / max) + (p / (max * max)) : 1,
            Below = min > 0 ? z + (i / min) + (p / (min * min)) : 1,
        };

        // Outside its range, each of these is the impedance that constant power would be.
        PowerLaw power = Shares(0, 0, 1);
        PowerLaw Raised(double exponent) => exponent switch
        {
            0 => power,
            1 => power with { Current = 1, Power = 0 },
            2 => power with { Impedance = 1, Power = 0 },
            _ => power with { Exponent = exponent },
        };
        VoltageLaw Law(PowerLaw active, PowerLaw reactive) => new(active, active == reactive ? active : reactive, low, min, max);
        switch (ModelOf(load))
        {
            case 1:
                return Law(power, power);
            case 2:
                return VoltageLaw.ConstantImpedance;
            case 3:
                return Law(power, Raised(2));
            case 4:
                return Law(Raised(load.Number("cvrwatts", 1)), Raised(load.Number("cvrvars", 2)));
            case 5:
                return Law(Shares(0, 1, 0), Shares(0, 1, 0));
            case 6:
                return Law(power, new()) with { LowPu = 0 };
            case 7:
                return Law(power, Shares(1, 0, 0)) with { LowPu = 0 };
        }
        if (load.Last(
            "zipv")?.Numbers() is not [double zp, double ip, double pp, double zq, double iq, double pq, .. double[] cutOff])
        {
            load.Last("model")!.Refuse("needs seven numbers in zipv", "Give them");
            return VoltageLaw.ConstantPower;
        }
        if (cutOff is [> 0, ..])
            draft.Assume(load.Name, "loads do not drop out under the last figure of their zipv");
        return Law(Shares(zp, ip, pp), Shares(zq, iq, pq));
    }

    /// <summary>Of a generator, a PV system or storage.</summary>
    public static VoltageLaw OfUnit(DssElement unit)
    {
        (double min, double max, int model) = (unit.Number("vminpu", 0.9), unit.Number("vmaxpu", 1.1), ModelOf(unit));

        // As an impedance, OpenDSS gives any delta a third of its admittance, though one phase has all the voltage.
        double share = unit.IsDelta && unit.Phases == 1 ? 1.0 / 3 : 1;
        PowerLaw power = new() { Above = share / (max > 0 ? max * max : 1), Below = share / (min > 0 ? min * min : 1) };
        PowerLaw impedance = new(share, 0, 0) { Above = share, Below = share };
        PowerLaw limited = power with { Below = 1 / (min * min), Lowest = 1 / (min * LeastPu) };
        bool isLimited = model == 7 || (model == 1 && unit.Says("limitcurrent"));
        return model switch
        {
            2 => new(impedance, impedance),
            3 => VoltageLaw.ConstantPower,
            4 => new(power, new() { Above = share, Below = share }, 0, min, max),
            5 => new(power, impedance, 0, min, max),
            _ when !isLimited => new(power, power, 0, min, max),
            _ when min <= LeastPu => VoltageLaw.ConstantPower,
            _ => unit.Kind == "storage" ? new(power, power, 0, min, max) : new(limited, limited, LeastPu, min),
        };
    }
}
