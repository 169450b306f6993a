namespace Headroom.Formats.Networks.OpenDss;

/// <summary>Wire and cable data, in metres. What is missing follows from the rest as in OpenDSS, or is NaN.</summary>
internal static class DssConductors
{
    /// <summary>Of a solid round wire, the geometric mean radius over the radius.</summary>
    private const double Solid = 0.7788;

    private const double AcOverDc = 1.02, TapeOhmMetres = 2.3718e-8;

    public static Conductor Of(DssElement data, double x, double height)
    {
        double? Given(string property) => data.Last(property)?.Number();
        double? Unit(string property) => data.Last(property)?.Metres();
        double size = Unit("radunits") ?? Unit("gmrunits") ?? 1, mean = Unit("gmrunits") ?? size, per = Unit("runits") ?? 1;
        double radius =
            (data.Last("radius", "diam") is { } own ? own.Number() / (own.Name == "diam" ? 2 : 1) : Given("gmrac") / Solid)
            ?? double.NaN;
        double acOhm = Given("rac") ?? (AcOverDc * Given("rdc")) ?? double.NaN;
        return new(
            x, height, acOhm / per, (Given("rdc") ?? (acOhm / AcOverDc)) / per, mean * (Given("gmrac") ?? (Solid * radius)),
            size * (Given("capradius") ?? radius))
        {
            NormalA = Given("normamps") ?? (Given("emergamps") / 1.5),
            Screen = data.Kind == "wiredata" ? null : ScreenOf(data, size, mean, per),
        };
    }

    private static Screen ScreenOf(DssElement data, double size, double mean, double per)
    {
        double Metres(string property) => size * data.Number(property, double.NaN);
        double outer = Metres("diains") / 2;
        double insulation = data.Number("epsr", 2.3) / LibraryMath.Log(outer / (outer - Metres("inslayer")));
        if (data.Kind == "tsdata")
        {
            double section = Metres("diashield") * Metres("tapelayer") * Math.Sqrt(50 / (100 - data.Number("tapelap", 20)));
            double middle = (Metres("diashield") - Metres("tapelayer")) / 2;
            return new(0.3183 * TapeOhmMetres / section, middle, middle, Strands: 0, insulation);
        }
        int strands = data.Whole("k", 2, 2, 1000);
        double circle = (Metres("diacable") - Metres("diastrand")) / 2;
        double strand = mean * data.Number("gmrstrand", Solid * data.Number("diastrand", double.NaN) / 2);
        return new(
            data.Number("rstrand", double.NaN) / per / strands,
            circle * LibraryMath.Power(strands * strand / circle, 1.0 / strands),
            circle, strands, insulation);
    }
}
