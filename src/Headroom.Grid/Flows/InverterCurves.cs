namespace Headroom.Grid.Flows;

/// <summary>A share of an inverter's kW by its voltage in pu: straight between the points, and level beyond them.</summary>
/// <param name="Points">With rising voltages.</param>
internal sealed record VoltageCurve(IReadOnlyList<(double Pu, double Share)> Points)
{
    /// <summary>The default Volt-VAr curve of IEEE 1547-2018, category B.</summary>
    public static VoltageCurve Ieee1547VoltVar { get; } = new([(0.92, 0.44), (0.98, 0), (1.02, 0), (1.08, -0.44)]);

    public static VoltageCurve Ieee1547VoltWatt { get; } = new([(1.06, 1), (1.10, 0)]);

    /// <summary>The lowest voltage at which it has its last share.</summary>
    public double EndPu => Points.First(point => point.Share == Points[^1].Share).Pu;

    /// <summary>With its slope by the voltage.</summary>
    public (double Share, double Slope) At(double pu)
    {
        for (int next = 0; next < Points.Count; next++)
        {
            if (pu >= Points[next].Pu)
                continue;
            if (next == 0)
                return (Points[0].Share, 0);
            (double fromPu, double share) = Points[next - 1];
            double slope = (Points[next].Share - share) / (Points[next].Pu - fromPu);
            return (share + (slope * (pu - fromPu)), slope);
        }
        return (Points[^1].Share, 0);
    }
}

/// <summary>What an inverter is told, before its curves have their say.</summary>
/// <param name="Power">Its kW after any curtailment, and the kvar that it gives if it has no Volt-VAr curve.</param>
/// <param name="SizeKw">Of which the curves give shares.</param>
/// <param name="AvailableKw">Before any curtailment.</param>
internal readonly record struct InverterOrder(Injection Power, double SizeKw, double AvailableKw);

/// <summary>What an inverter gives at a voltage, and the slopes of that.</summary>
/// <param name="Power">Into the network.</param>
/// <param name="ByPu">By its own voltage.</param>
/// <param name="BySize">By its size, with the kW that it is told and has available held.</param>
/// <param name="IsCapped">Whether its curves take active power, so that more available power adds nothing.</param>
internal readonly record struct InverterOutput(Injection Power, Injection ByPu, Injection BySize, bool IsCapped);

/// <summary>
/// The local laws of an inverter, which hold in the solved flow. They cap the power that is available, and curtailment comes off
/// what is left. Within its kVA, reactive power comes first.
/// </summary>
internal sealed record InverterCurves(VoltageCurve? VoltVar, VoltageCurve? VoltWatt, double MaxKva)
{
    public InverterOutput At(double pu, InverterOrder order)
    {
        (double kvar, double kvarByPu, double kvarBySize) = (order.Power.Kvar, 0, 0);
        (double capKw, double capByPu, double capBySize) = (order.AvailableKw, 0, 0);
        if (VoltWatt?.At(pu) is var (kwShare, kwSlope) && order.SizeKw * kwShare < capKw)
            (capKw, capByPu, capBySize) = (order.SizeKw * kwShare, order.SizeKw * kwSlope, kwShare);
        if (VoltVar?.At(pu) is var (share, slope))
        {
            (kvar, kvarByPu, kvarBySize) = Math.Abs(order.SizeKw * share) < MaxKva
                ? (order.SizeKw * share, order.SizeKw * slope, share)
                : (Math.CopySign(MaxKva, share), 0, 0);
            if (Math.Sqrt((MaxKva * MaxKva) - (kvar * kvar)) is var leftKw && leftKw < capKw)
                (capKw, capByPu, capBySize) =
                    leftKw > 0 ? (leftKw, -kvar * kvarByPu / leftKw, -kvar * kvarBySize / leftKw) : (0, 0, 0);
        }
        bool isCapped = capKw < order.AvailableKw;
        double kw = order.Power.Kw - (order.AvailableKw - capKw);
        return isCapped && kw < 0
            ? new(new(0, kvar), new(0, kvarByPu), new(0, kvarBySize), true)
            : new(new(kw, kvar), new(capByPu, kvarByPu), new(capBySize, kvarBySize), isCapped);
    }
}
