using Headroom.Cluster.Wire;
using Headroom.Formats.Inputs;
using Headroom.Formats.Networks.Checking;
using Headroom.Formats.Studies;
using Headroom.Formats.Studies.Networks;
using Headroom.Model.Studies;
using Headroom.Operation.Assets.Connections;
using Headroom.Planning.Capacities;

namespace Headroom.Cluster.Submissions;

/// <summary>Refuses what a question cannot use, and a study that cannot answer it, before any work is done.</summary>
internal static class QuestionCheck
{
    /// <exception cref="InputException">With every fault that was found.</exception>
    public static void Run(Inputs inputs, StudyFile file, bool hasPlan)
    {
        if (inputs.HasSeed && file.VariedKeys.Contains("search.seed"))
            throw new InputException("--seed", "", "this campaign varies search.seed itself", "Leave --seed out");
        if (inputs is { Question: not Question.Capacity, BareNetwork: not null })
            throw new InputException(
                inputs.Entry, "",
                $"a bare network has no {(inputs.Question == Question.Plans ? "plans to search for" : "connections")}",
                "Send a study, or the question 'capacity'");
        if (inputs is { Question: not Question.Capacity, Capacity: not null })
            throw new InputException("of, spread", "", "only the question 'capacity' takes these", "Leave them out");
        if (inputs.Question == Question.Plans)
            return;
        if (hasPlan || (inputs.HasSeed && inputs.Question == Question.Capacity))
        {
            throw new InputException(
                hasPlan ? "--plan" : "--seed", "",
                $"{inputs.Question.Word()} takes the network as "
                    + $"given{(inputs.Question == Question.Capacity ? ", and does no search" : "")}",
                "Leave it out");
        }
        Fault[] faults =
            [.. FaultCollection.Merged([.. file.Cases.Select(each => (each.Label, FaultsOf(inputs, each.Study).ToArray()))])];
        if (faults.Length > 0)
            throw new InputException(faults);
    }

    private static IEnumerable<Fault> FaultsOf(Inputs inputs, Study study)
    {
        study = study.AsItStands(study.Network.OpenBranches());
        foreach (Fault fault in SupplyCheck.AsSwitched(study.Network, study.Network.OpenBranches(), inputs.Entry)
            .Concat(FaultBinder.OfLoops(study, inputs.Entry)))
            yield return fault;
        if (inputs.Question == Question.Connect && study.Queue.Length == 0)
            yield return new(
                inputs.Entry, "", "the study has no connections",
                "List the applicants in their order, such as 'connections: [{name: farm, bus: 18, kw: 2000, profile: pv}]'");
        if (inputs.Capacity is { HasSpread: true } && SpreadFinder.Customers(study.Network).Length == 0)
            yield return new(
                inputs.Entry, "", "the network has no load among which a total could be spread", "Leave the spread out");
    }
}
