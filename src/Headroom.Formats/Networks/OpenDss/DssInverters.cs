using Headroom.Formats.Networks.Checking;

namespace Headroom.Formats.Networks.OpenDss;

/// <summary>What PV systems and storage give in a snapshot, within the limits of their inverters.</summary>
internal sealed class DssInverters(DssCircuit circuit, NetworkDraft draft)
{
    public (double Kw, double Kvar) OfPv(DssElement pv)
    {
        double peakKw = pv.Number("pmpp", 500), kva = pv.Number("kva", 500);
        double panelKw = peakKw * pv.Number("irradiance", 1) * Curve(pv.Last("p-tcurve"), pv.Number("temperature", 25));
        bool isOn = panelKw >= kva * pv.Number("%cutout", 20) / 100;
        double kw = Math.Min(panelKw * Curve(pv.Last("effcurve"), panelKw / kva), peakKw * pv.Number("%pmpp", 100) / 100);
        if (!isOn && kw > 0)
            draft.LeaveOut(
                pv.FullName, Extent.Generator(kw), "PV systems under the cut-out of their inverter give nothing, as in OpenDSS",
                "Check their kva and %cutout");
        return !isOn && pv.Says("varfollowinverter") ? default : Limited(pv, isOn ? kw : 0, peakKw, kva, kva);
    }

    public (double Kw, double Kvar) OfStorage(DssElement unit)
    {
        double ratedKw = unit.Number("kwrated", 25), kva = unit.Number("kva", ratedKw), ratedKwh = unit.Number("kwhrated", 50);
        double fullPercent = unit.Last("kwhrated", "kwhstored", "%stored") switch
        {
            { Name: "kwhstored" } own => 100 * own.Number() / ratedKwh,
            { Name: "%stored" } own => own.Number(),
            _ => 100,
        };
        double direction = unit.Last("state", "kw") switch
        {
            { Name: "kw" } own => own.Number(),
            { Word: ['d', ..] } => 1,
            { Word: ['c', ..] } => -1,
            _ => 0,
        };
        string rate = direction > 0 ? "%discharge" : "%charge";
        double kw = unit.Settings.LastOrDefault(each => each.Name == rate
            || (each.Name == "kw" && each.Number() * direction > 0)) switch
        {
            { Name: "kw" } own => Math.Abs(own.Number()),
            { } own => ratedKw * own.Number() / 100,
            null => ratedKw,
        };
        bool works = direction > 0 ? fullPercent > unit.Number("%reserve", 20) : direction < 0 && fullPercent < 100;
        double idleKw = ratedKw * unit.Number("%idlingkw", 1) / 100;
        kw = works && kw >= kva * unit.Number("%cutout", 0) / 100
            ? Math.CopySign(Math.Min(kw, ratedKw * unit.Number("%kwrated", 100) / 100), direction)
            : -idleKw / Curve(unit.Last("effcurve"), idleKw / kva);

        // Only a kVA of its own lifts the default limit of reactive power.
        return Limited(unit, kw, ratedKw, kva, unit.Number("kva", 25));
    }

    private static double Asked(DssElement unit, double kw) =>
        unit.Last("pf", "kvar") is { Name: "kvar" } given ? given.Number() : DssLoadPower.Kvar(kw, unit.Number("pf", 1));

    private static (double Kw, double Kvar) Limited(DssElement unit, double kw, double ratedKw, double kva, double usualKvar)
    {
        double kvar = Asked(unit, kw), percent = 100 * Math.Abs(kw) / ratedKw, fullFrom = unit.Number("%pminkvarmax", 0);
        double mostKvar = Math.Abs((kvar < 0 ? unit.Last("kvarmaxabs")?.Number() : null) ?? unit.Number("kvarmax", usualKvar));
        double share = percent < unit.Number("%pminnovars", 0) ? 0 : percent < fullFrom ? percent / fullFrom : 1;
        bool keepsFactor = unit.Says("pfpriority");
        if (Math.Abs(kvar) > share * mostKvar)
            (kw, kvar) = (keepsFactor && share == 1 ? kw * mostKvar / Math.Abs(kvar) : kw, Math.CopySign(share * mostKvar, kvar));
        double scale = keepsFactor ? Math.Min(1, kva / Math.Sqrt((kw * kw) + (kvar * kvar))) : 1;
        return WithinRating(scale * kw, scale * kvar, kva, unit.Says("wattpriority"));
    }

    /// <summary>Unless told otherwise, an inverter gives up active power to stay within its rating.</summary>
    private static (double Kw, double Kvar) WithinRating(double kw, double kvar, double kva, bool keepsKw)
    {
        double Beside(double own, double other) =>
            Math.CopySign(Math.Min(Math.Abs(own), Math.Sqrt(Math.Max(0, (kva * kva) - (other * other)))), own);
        kvar = keepsKw ? Beside(kvar, kw) : kvar;
        return (Beside(kw, kvar), kvar);
    }

    /// <summary>Linear between its points, and beyond its ends. 1 where none is named.</summary>
    private double Curve(DssSetting? named, double x)
    {
        if (named?.Word == "none" || circuit.Named("xycurve", named) is not { } curve)
            return 1;
        (double X, double Y)[] points = curve.Last("points", "xarray", "yarray", "csvfile", "sngfile", "dblfile") switch
        {
            { Name: "points" } own => [.. own.Numbers().Chunk(2).Select(pair => (pair[0], pair[^1]))],
            { Name: "xarray" or "yarray" } =>
                [.. (curve.Last("xarray")?.Numbers() ?? []).Zip(curve.Last("yarray")?.Numbers() ?? [])],
            _ => [],
        };
        points = [.. points.Take(curve.Whole("npts", points.Length, 0, int.MaxValue))];
        if (points.Length == 0 && !draft.HasPhases)
        {
            draft.Assume(curve.FullName, "curves that have no points in the script itself count as 1");
            return 1;
        }
        if (points.Length < 2)
            return points is [var only]
                ? only.Y
                : named!.Refuse("has no points in the script itself", "Give its xarray and yarray");
        int next = 1 + points[1..^1].Count(point => point.X <= x);
        ((double x0, double y0), (double x1, double y1)) = (points[next - 1], points[next]);
        return y0 + ((x - x0) * (y1 - y0) / (x1 - x0));
    }
}
