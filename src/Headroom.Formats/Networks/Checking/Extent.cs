using Headroom.Model.Wording;

namespace Headroom.Formats.Networks.Checking;

/// <summary>How much one element is, for a warning that leaves it out.</summary>
internal readonly record struct Extent(string Noun, double Value = 0, string Unit = "")
{
    public static Extent Load(double kw) => new("load", kw, "kW");

    public static Extent Generator(double kw) => new("generator", kw, "kW");

    public static Extent Shunt(double kvar) => new("shunt", kvar, "kvar");

    /// <summary>Such as "3 loads of 1.2 MW in all and 1 source".</summary>
    public static string Describe(IEnumerable<Extent> extents) => Words.List(
        from extent in extents
        group extent by (extent.Noun, extent.Unit) into alike
        let total = alike.Sum(each => double.IsFinite(each.Value) ? Math.Abs(each.Value) : 0)
        let amount = alike.Key.Unit == "kW" ? Words.Power(total) : Words.Amount(total, alike.Key.Unit)
        select Words.Count(alike.Count(), alike.Key.Noun)
            + (total == 0 ? "" : alike.Count() == 1 ? $" of {amount}" : $" of {amount} in all"));
}
