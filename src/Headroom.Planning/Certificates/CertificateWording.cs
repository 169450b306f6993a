namespace Headroom.Planning.Certificates;

/// <summary>A certificate for people: its figures are in the objective's own sign.</summary>
internal static class CertificateWording
{
    public static string Name(this Objective objective) => objective.Terms is [(Metric only, 1)]
        ? only.Key()
        : string.Join(" + ", objective.Terms.Select(term => FormattableString.Invariant($"{term.Weight} {term.Metric.Key()}")));

    public static double Signed(Study study, double score) => ExactScope.IsHosting(study) ? 0 - score : score;

    /// <summary>Plan and bound in one line, as they close.</summary>
    public static string Standing(this Certificate certificate, Study study)
    {
        string Figure(double score) =>
            double.IsFinite(score) ? FormattableString.Invariant($"{Signed(study, score):G7}") : "none yet";
        string gap = double.IsFinite(certificate.Gap) ? FormattableString.Invariant($", gap {100 * certificate.Gap:F2} %") : "";
        return $"plan {Figure(certificate.Score)}, bound {Figure(certificate.Bound)}{gap}";
    }

    /// <summary>What a finished proof shows, and what it does not.</summary>
    public static IEnumerable<string> Notes(this Certificate certificate, Study study)
    {
        string side = ExactScope.IsHosting(study) ? "above" : "below";
        string bound = FormattableString.Invariant($"{side} {Signed(study, certificate.Bound):G7}");
        string gap = FormattableString.Invariant($"a gap of {100 * certificate.Gap:G3} %");
        yield return certificate.Bound switch
        {
            double.PositiveInfinity => "The exact method proved that no plan keeps the limits.",
            double.NegativeInfinity => "The exact method found no bound.",
            _ => $"The exact method proved that no plan has {study.Objectives[0].Name()} {bound}, "
                + $"{(double.IsFinite(certificate.Gap) ? gap : "and found none that is feasible")}.",
        };
        if (certificate.ConeIsLoose)
            yield return "The cone relaxation was not tight, so it gave only a bound. The proof went on in the AC equations themselves.";
        if (certificate.State == CertificateState.Exhausted)
            yield return "The solver could not narrow the gap as far as was asked.";
        if (certificate.State == CertificateState.TimeLimit)
            yield return "The time limit ended the proof, so another run may give another plan or bound.";
        if (certificate.Resumed)
            yield return "The proof was interrupted and resumed, so another run may give another plan or bound.";
    }
}
