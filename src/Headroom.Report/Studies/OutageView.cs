namespace Headroom.Report.Studies;

/// <summary>A row of the table of outages. Powers are means over the scenarios; the restoration is the worst one's.</summary>
internal sealed record OutageView(
    int Branch, int CutOffBuses, double CutOffKw, double SwitchedKw, double HeldKw, double ShedKw, double UnservedKw, double Cost,
    string Restoration)
{
    public static OutageView Of(Study study, OutageResult outage)
    {
        static double Short(double value) => Math.Round(value, 2);
        return new OutageView(
            outage.Branch, outage.CutOffBuses, Short(outage.CutOffKw), Short(outage.SwitchedKw), Short(outage.HeldKw),
            Short(outage.ShedKw), Short(outage.UnservedKw), Short(outage.Cost), Tell(study, outage));
    }

    private static string Tell(Study study, OutageResult outage)
    {
        WorstOutage worst = outage.Worst;
        string Ids(IEnumerable<int> branches) => Words.List(study.Network.BranchIds(branches));
        string?[] clauses =
        [
            worst.Closed.Count > 0 ? $"close {Ids(worst.Closed)}" : null,
            worst.Opened.Count > 0 ? $"open {Ids(worst.Opened)}" : null,
            .. worst.Holders.Select(site => site >= 0
                ? $"the SOP on {Ids([site])} holds an island"
                : $"the converter at {Words.Bus(study.Network, ~site)} holds an island"),
            worst.DeEnergisedBuses > 0 ? $"{Words.Count(worst.DeEnergisedBuses, "bus")} left dark" : null,
            worst.UnservedKw > 0
                ? $"{Words.Power(worst.UnservedKw)} unserved {Words.When(study.Scenarios, worst.Scenario)}".TrimEnd()
                : null,
            outage.ViolationShare > 0 ? $"limits broken {Words.Percent(outage.ViolationShare)} of the time" : null,
        ];
        return Words.Capitalised(string.Join("; ", clauses.OfType<string>().DefaultIfEmpty("no switching")));
    }
}
