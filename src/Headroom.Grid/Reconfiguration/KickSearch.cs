using System.Runtime.CompilerServices;
using Headroom.Grid.Topologies;
using Headroom.Numerics;

namespace Headroom.Grid.Reconfiguration;

/// <summary>
/// Iterated local search. A kick makes a few random exchanges on neighbouring loops of a <see cref="CurrentModel"/>, which then
/// descends among the ties of the kicked feeders: first with the kicked ties held, then freely. What comes out better or nearly
/// as good gets an AC trial.
/// Each tie has a number of kicks, renewed when its feeders improve, so the work grows in step with the network.
/// </summary>
internal sealed class KickSearch
{
    private const int KicksPerTie = 60;
    private const int LeastKicks = 6000;
    private const int MostExchangesPerKick = 4;

    /// <summary>The model may be wrong by this share of the cost of the feeders that a kick starts in.</summary>
    private const double Doubt = 0.003;

    private readonly Configuration configuration;
    private readonly CurrentModel model;
    private readonly SeededRandom random;
    private readonly int[] slots;
    private readonly int[] kicksLeft;
    private readonly bool[] held, waiting;
    private readonly (int From, int To)[] heads, headsBefore;
    private readonly Queue<int> queue = [];
    private readonly List<int> region = [];
    private readonly List<(int Slot, int Tie)> made = [];
    private readonly HashSet<ulong> tried = [];
    private readonly double leastGain;
    private readonly bool modelSeesAll;
    private readonly int shares;
    private double change;

    public KickSearch(Configuration configuration, SeededRandom random, int shares)
    {
        (this.configuration, this.random, this.shares, model) = (configuration, random, shares, new CurrentModel(configuration));
        int ties = model.Ties.Length;
        slots = [.. Enumerable.Range(0, ties).Where(slot => configuration.CanClose(model.Ties[slot]))];
        (kicksLeft, held, waiting, heads, headsBefore) = (
            new int[ties], new bool[ties], new bool[ties], new (int, int)[ties], new (int, int)[ties]);
        leastGain = 1e-10 * Math.Abs(configuration.Merit.Cost);
        modelSeesAll = configuration.Merit.Violation == 0 && configuration.Problem.Goal.DeviationWeight == 0
            && !configuration.Topology.Feeders.Any(feeder => feeder.HasShunts);
        foreach (int slot in slots)
        {
            Trace(slot);
            kicksLeft[slot] = Kicks;
        }
    }

    private int Kicks => Math.Max(KicksPerTie, LeastKicks / slots.Length) / shares;

    public void Run(CancellationToken cancellation)
    {
        while (Array.Exists(kicksLeft, left => left > 0))
        {
            foreach (int slot in slots)
            {
                cancellation.ThrowIfCancellationRequested();
                if (kicksLeft[slot]-- > 0)
                    Kick(slot);
            }
        }
    }

    private void Kick(int first)
    {
        heads.CopyTo(headsBefore, 0);
        made.Clear();
        region.Clear();
        change = 0;
        double doubt = Doubt * FeederCost(model.Ties[first]);
        for (int left = 1 + random.Next(MostExchangesPerKick), slot = first; left > 0; left--)
        {
            Shake(slot);
            if (queue.Count > 0)
                slot = queue.ElementAt(random.Next(queue.Count));
        }

        // The model is blind to limits, deviation and the charging that a switch brings in, so some kicks go straight to a trial.
        if (!modelSeesAll && random.Next(4) == 0)
            Try();
        Descend();
        if (IsWorthATrial(doubt / 10))
            Try();
        foreach (int slot in region.Where(slot => held[slot]))
        {
            held[slot] = false;
            Wake(slot);
        }
        Descend();
        if (IsWorthATrial(doubt))
            Try();
        Undo();
    }

    private bool IsWorthATrial(double doubt) => change < doubt && Math.Abs(change) > leastGain;

    private double FeederCost(int tie)
    {
        PerUnitBranch branch = configuration.Problem.Grid.Branches[tie];
        return configuration.Feeders[configuration.Topology.PlaceOf(branch.From).Feeder].Merit.Cost
            + configuration.Feeders[configuration.Topology.PlaceOf(branch.To).Feeder].Merit.Cost;
    }

    /// <summary>Moves a tie along its loop, short ways more often than long ones.</summary>
    private void Shake(int slot)
    {
        Trace(slot);
        if (held[slot] || model.Count == 0)
            return;
        int step = random.Next(model.Count);
        for (int shrink = random.Next(4); shrink > 0; shrink--)
            step =
                step < model.TieAt
                    ? model.TieAt - 1 - random.Next(model.TieAt - step)
                    : model.TieAt + random.Next(step - model.TieAt + 1);
        if (!model.CanOpen(step))
            return;
        held[slot] = true;
        foreach (int other in slots)
        {
            if (SharesFeeder(slot, other) && !region.Contains(other))
                region.Add(other);
        }
        Exchange(slot, step);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Descend()
    {
        while (queue.TryDequeue(out int slot))
        {
            waiting[slot] = false;

            // With no change left it is back where it started, or somewhere just as good.
            if (held[slot] || Math.Abs(change) <= leastGain)
                continue;
            Trace(slot);
            if (model.Cheapest(-leastGain) is >= 0 and int step)
                Exchange(slot, step);
        }
    }

    private void Trace(int slot)
    {
        model.Trace(slot);
        heads[slot] = model.Heads;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Exchange(int slot, int step)
    {
        made.Add((slot, model.Ties[slot]));
        change += model.Price(step);
        model.Exchange(step);
        foreach (int other in region)
        {
            if (other != slot && SharesFeeder(slot, other))
                Wake(other);
        }
    }

    private bool SharesFeeder(int slot, int other)
    {
        ((int a, int b), (int c, int d)) = (heads[slot], heads[other]);
        return (a >= 0 && (a == c || a == d)) || (b >= 0 && (b == c || b == d));
    }

    private void Wake(int slot)
    {
        if (!waiting[slot])
            queue.Enqueue(slot);
        waiting[slot] = true;
    }

    /// <summary>Names the model's departure from the configuration, and the feeders that it departs from; else 0.</summary>
    private ulong Difference()
    {
        Topology topology = configuration.Topology;
        ulong Name(int tie) =>
            Fingerprint.Add(topology.Feeders[topology.PlaceOf(topology.Grid.Branches[tie].From).Feeder].Key, tie);
        ulong key = 0;
        foreach (int slot in slots)
        {
            if (model.Ties[slot] != configuration.Ties[slot])
                key += Name(model.Ties[slot]) - Name(configuration.Ties[slot]);
        }
        return key;
    }

    /// <summary>Gives the model's ties an AC trial, unless they have had one, and keeps them if they pass.</summary>
    private void Try()
    {
        ulong key = Difference();
        if (key == 0 || !tried.Add(key) || !configuration.TryMove(model.Ties))
            return;
        foreach (int head in configuration.Changed)
            model.Read(head);
        Topology topology = configuration.Topology;
        foreach (int slot in slots)
        {
            PerUnitBranch tie = topology.Grid.Branches[model.Ties[slot]];
            if (configuration.Changed.Contains(topology.PlaceOf(tie.From).Feeder)
                || configuration.Changed.Contains(topology.PlaceOf(tie.To).Feeder))
            {
                kicksLeft[slot] = Kicks;
                Trace(slot);
            }
        }
        made.Clear();
        change = 0;
        heads.CopyTo(headsBefore, 0);
    }

    private void Undo()
    {
        for (int index = made.Count - 1; index >= 0; index--)
        {
            model.Trace(made[index].Slot);
            int step = 0;
            while (model.BranchAt(step) != made[index].Tie)
                step++;
            model.Exchange(step);
        }
        headsBefore.CopyTo(heads, 0);
    }
}
