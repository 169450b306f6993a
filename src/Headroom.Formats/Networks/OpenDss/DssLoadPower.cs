namespace Headroom.Formats.Networks.OpenDss;

/// <summary>
/// A load's power in a snapshot. Whichever of kW, kvar, kVA, xfkVA and kWh comes last decides how the others count.
/// </summary>
internal static class DssLoadPower
{
    public static double Kvar(double kw, double pf) => kw * Math.Sqrt(1 - (pf * pf)) / pf;

    public static double PowerFactor(double kw, double kvar) =>
        kw == 0 ? 1 : Math.CopySign(kw / Math.Sqrt((kw * kw) + (kvar * kvar)), kw * kvar);

    /// <param name="element">The load.</param>
    /// <param name="shapes">If given, a shape of actual kW sets the power.</param>
    public static (double Kw, double Kvar) Of(DssElement element, DssShapes? shapes)
    {
        Dictionary<string, double> given = new()
        {
            ["kw"] = 10,
            ["kvar"] = 0,
            ["pf"] = 0.88,
            ["kva"] = 0,
            ["xfkva"] = 0,
            ["allocationfactor"] = 0.5,
            ["kwh"] = 0,
            ["kwhdays"] = 30,
            ["cfactor"] = 4,
        };
        (string decides, bool hasFactor) = ("kw", false);
        double Allocated() => decides switch
        {
            "xfkva" or "allocationfactor" when given["xfkva"] > 0 =>
                given["xfkva"] * given["allocationfactor"] * Math.Abs(given["pf"]),
            "kwh" or "kwhdays" or "cfactor" => given["kwh"] / (24 * given["kwhdays"]) * given["cfactor"],
            _ => given["kw"],
        };
        foreach (IEnumerable<DssSetting> command in element.Commands())
        {
            foreach (DssSetting setting in command)
            {
                string name = setting.Name is "allocationfactors" or "cfactors" ? setting.Name[..^1] : setting.Name;
                if (shapes?.ActualPeak(setting) is { } peak)
                    ((given["kw"], given["kvar"]), decides) = (peak, hasFactor ? "kw" : "kvar");
                if (!given.ContainsKey(name))
                    continue;
                (given[name], decides, hasFactor) =
                    (setting.Number(), name == "pf" ? decides : name, name == "pf" || (hasFactor && name != "kvar"));
                given["kw"] = name == "pf" ? given["kw"] : Allocated();
            }
            if (decides == "kw" && command.FirstOrDefault(setting => setting.Name == "kvar") is { } idle)
                idle.Draft.Assume(element.FullName, "a kvar that comes before kW has no effect, as in OpenDSS", "Put kvar last");
            given["kw"] = decides == "kva" ? given["kva"] * Math.Abs(given["pf"]) : given["kw"];
            if (decides == "kvar")
                given["pf"] = PowerFactor(given["kw"], given["kvar"]);
            else
                given["kvar"] = Kvar(given["kw"], given["pf"]);
        }
        return (given["kw"], decides == "kvar" ? given["kvar"] : Kvar(given["kw"], given["pf"]));
    }
}
