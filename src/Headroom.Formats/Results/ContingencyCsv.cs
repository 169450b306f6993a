using Headroom.Formats.Networks;
using Headroom.Formats.Tables;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Results;

/// <summary>contingencies.csv: by outage of the recommended plan, what is cut off, how it is restored and what remains.</summary>
internal static class ContingencyCsv
{
    public static void Write(CsvWriter csv, StudyResult result)
    {
        Network network = result.Study.Network;
        string Ids(IEnumerable<int> branches) => IdList.Join(network.BranchIds(branches));
        csv.Row(
            "branch", "from", "to", "cut_off_buses", "cut_off_kw", "by_switching_kw", "by_sop_kw", "shed_kw", "unserved_kw",
            "switch_operations", "outage_vcpi", "violation_share", "outage_cost", "baseline_unserved_kw", "baseline_outage_cost",
            "worst_scenario", "worst_unserved_kw", "worst_dark_buses", "worst_closed", "worst_opened", "worst_holding_sops",
            "worst_holding_buses");
        Dictionary<int, OutageResult> baselines = result.Baseline.Outages.ToDictionary(outage => outage.Branch);
        foreach (OutageResult outage in result.RecommendedPlan.Outages)
        {
            OutageResult? baseline = baselines.GetValueOrDefault(outage.Branch);
            (Branch branch, WorstOutage worst) = (network.Branches[outage.Branch], outage.Worst);
            csv.Text(branch.Id).Text(network.Buses[branch.From].Id).Text(network.Buses[branch.To].Id).Number(outage.CutOffBuses);
            double[] means =
                [outage.CutOffKw, outage.SwitchedKw, outage.HeldKw, outage.ShedKw, outage.UnservedKw, outage.SwitchOperations];
            foreach (double figure in means)
                csv.Number(figure, "F4");
            csv.Number(outage.Vcpi, "F6").Number(outage.ViolationShare, "F6").Number(outage.Cost, "F3");
            csv.Number(baseline?.UnservedKw, "F4").Number(baseline?.Cost, "F3");
            csv.Number(worst.Scenario + 1).Number(worst.UnservedKw, "F4").Number(worst.DeEnergisedBuses);
            csv.Text(Ids(worst.Closed)).Text(Ids(worst.Opened)).Text(Ids(worst.Holders.Where(site => site >= 0)));
            csv.Text(IdList.Join(worst.Holders.Where(site => site < 0).Select(site => network.Buses[~site].Id))).EndRow();
        }
    }
}
