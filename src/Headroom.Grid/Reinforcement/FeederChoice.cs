// Chooses the reinforcements of one feeder: the cheapest, in price and losses, with which it keeps its limits.
//
// Each set that is tried is solved by the AC power flow, and the limits are linearised about it (ReinforcementEffects). A
// knapsack then proposes the best set not yet tried, until it foresees none that beats the best so far. A rating rules out a
// branch's weaker choices; each voltage that has been seen outside its band is a row. Where no set is foreseen to hold, each
// branch takes what does most for the limits that are broken.
//
// A feeder with few choices is searched on, with each effect taken as a little better than foreseen, so that a set which only
// just holds is not missed. There, a rating that is nearly kept is a row too, since other branches bear on its current.

using Headroom.Grid.Limits;
using Headroom.Grid.Reconfiguration;
using Headroom.Grid.Topologies;
using Headroom.Numerics;

namespace Headroom.Grid.Reinforcement;

/// <param name="given">The feeder with no reinforcement.</param>
/// <param name="options">By node, those of the branch that feeds it.</param>
/// <param name="start">By node, 0 for none, or else one more than the index of an option.</param>
internal sealed class FeederChoice(Feeder given, Reinforcement[][] options, int[] start)
{
    private const int MostRounds = 10, MostThoroughRounds = 40, ThoroughUpTo = 32, MostRows = 24;

    /// <summary>After so many rounds with no set that holds, each aims further inside by a share of the violation.</summary>
    private const int PatientRounds = 3;

    /// <summary>The share by which a thorough search overrates each gain and underrates each harm.</summary>
    private const double Optimism = 0.08;

    /// <summary>The squared loading up to which a thorough search lets other branches try to make up for a rating.</summary>
    private const double Recoverable = 1.3;

    private readonly int[] nodes = [.. Enumerable.Range(0, options.Length).Where(node => options[node].Length > 0)];
    private readonly bool isThorough = options.Sum(own => own.Length) <= ThoroughUpTo;
    private readonly HashSet<ulong> tried = [];
    private readonly List<Watched> voltages = [];
    private Merit bestMerit = new(double.PositiveInfinity, 0);

    /// <summary>The set to solve next, as the start is given.</summary>
    public int[] Trial { get; private set; } = start;

    public int[] Best { get; private set; } = start;

    public IEnumerable<Reinforcement> Of(int[] set) =>
        nodes.Where(node => set[node] > 0).Select(node => options[node][set[node] - 1]);

    /// <summary>Takes in the flow of the trial. False if there is no other to try.</summary>
    public bool Advance(FeederStudy solved, LinearProgram program, Meter meter)
    {
        Merit merit = solved.Merit + new Merit(0, Of(Trial).Sum(each => each.Price));
        if (merit.Precedes(bestMerit))
            (Best, bestMerit) = (Trial, merit);
        tried.Add(KeyOf(nodes.Select(node => Trial[node])));
        if (tried.Count >= (isThorough ? MostThoroughRounds : MostRounds))
            return false;
        foreach (Watched broken in solved.HasCollapsed ? [] : solved.BrokenVoltages().Where(each => !voltages.Contains(each)))
            voltages.Add(broken);
        voltages.RemoveRange(0, Math.Max(0, voltages.Count - MostRows));
        int[]? Propose(double optimism, double margin, double below) => Foresee(solved, optimism, margin, below, program, meter);
        int[]? next = solved.HasCollapsed ? Strongest()
            : bestMerit.Violation == 0 ? Propose(isThorough ? Optimism : 0, 0, bestMerit.Cost - merit.Cost)
            : Propose(0, Math.Max(0, tried.Count - PatientRounds) / 2.0, double.MaxValue)
                ?? Propose(Optimism, 0, double.MaxValue) ?? Nearest(solved);
        if (next is null || tried.Contains(KeyOf(next)))
            return false;
        Trial = new int[options.Length];
        for (int item = 0; item < nodes.Length; item++)
            Trial[nodes[item]] = next[item];
        return true;
    }

    private static ulong KeyOf(IEnumerable<int> choices) => choices.Aggregate(0UL, (key, choice) => Fingerprint.Add(key, choice));

    private static double Hopeful(double change, double optimism) => change - (optimism * Math.Abs(change));

    private IEnumerable<int> Choices(int node) => Enumerable.Range(0, options[node].Length + 1);

    private PerUnitBranch BranchOf(int node, int choice) =>
        choice == 0 ? given.Grid.Branches[given.Nodes[node].Branch] : options[node][choice - 1].Variant.PerUnit;

    private double PriceOf(int node, int choice) => choice == 0 ? 0 : options[node][choice - 1].Price;

    private int[] Strongest() => Array.ConvertAll(nodes, node => Choices(node).MinBy(choice =>
        BranchOf(node, choice) is var branch ? (branch.R * branch.R) + (branch.X * branch.X) : 0));

    /// <summary>Of the choices that carry each branch's current, the one that does most for the broken voltages.</summary>
    private int[] Nearest(FeederStudy solved)
    {
        ReinforcementEffects[] rows = [.. solved.BrokenVoltages().Take(MostRows).Select(solved.Effects)];
        return Array.ConvertAll(nodes, node => Rated(solved, solved.MostLoaded(node), 1).MinBy(choice =>
            (rows.Sum(row => row.Of(node, ChangeTo(node, choice))), choice != Trial[node], PriceOf(node, choice))));
    }

    private BranchChange ChangeTo(int node, int choice) =>
        new(BranchOf(node, Trial[node]), BranchOf(node, choice), given.Nodes[node].Bus);

    /// <summary>The best set not yet tried that is foreseen to hold, and to add less than a sum to the trial's cost.</summary>
    private int[]? Foresee(FeederStudy solved, double optimism, double margin, double below, LinearProgram program, Meter meter)
    {
        Watched[] loadings = [.. Enumerable.Range(0, options.Length).Select(solved.MostLoaded)];
        ReinforcementEffects[] rows =
        [
            .. voltages.Concat(loadings.Where(each => isThorough && MayBind(solved, each))).Select(each => solved.Effects(each)),
        ];
        KnapsackChoice ChoiceOf(int node, int choice)
        {
            BranchChange change = ChangeTo(node, choice);
            return new(
                choice, PriceOf(node, choice) - PriceOf(node, Trial[node]) + Hopeful(solved.LossChange(node, change), optimism),
                Array.ConvertAll(rows, row => Hopeful(row.Of(node, change), optimism)));
        }

        KnapsackChoice[][] items = Array.ConvertAll(nodes, node =>
            Rated(solved, loadings[node], isThorough ? Recoverable : 1).Select(choice => ChoiceOf(node, choice)).ToArray());
        Knapsack knapsack = new(
            items, Array.ConvertAll(rows, row => -row.Overshoot - (margin * Math.Max(0, row.Overshoot)) - Limit.FlowAim),
            program);
        int[]? next = knapsack.Solve(below, set => !tried.Contains(KeyOf(set)));
        meter.Count(Effort.Knapsack(items.Sum(item => item.Length), rows.Length, knapsack.Visits));
        return next;
    }

    private double Loading2(FeederStudy solved, Watched at, int choice) =>
        solved.RatedCurrent2(at) * BranchOf(at.Node, choice).InverseRating2;

    private bool MayBind(FeederStudy solved, Watched at) => at.Node > 0 && given.Nodes[at.Node].Branch >= 0
        && Choices(at.Node).Any(choice => Loading2(solved, at, choice) is > 1 / Recoverable and <= Recoverable);

    /// <summary>The choices that keep a branch's squared loading within a bound; or if none does, the nearest.</summary>
    private IEnumerable<int> Rated(FeederStudy solved, Watched at, double bound)
    {
        double most = Math.Max(bound, Choices(at.Node).Min(choice => Loading2(solved, at, choice)));
        return Choices(at.Node).Where(choice => Loading2(solved, at, choice) <= most);
    }
}
