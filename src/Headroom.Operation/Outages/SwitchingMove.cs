namespace Headroom.Operation.Outages;

/// <summary>A step from one arrangement to another, which may relieve two feeders. -1 is no branch or feeder.</summary>
internal readonly record struct SwitchingMove(
    int Feeder, int OtherFeeder, int Close = -1, int Open = -1, ConverterEnd? Holder = null)
{
    /// <summary>Whether it changes the supply of buses that no source feeds, which is always worth trying.</summary>
    public bool Resupplies => Feeder < 0;

    /// <summary>Those with fewer operations first. Some chain of them leads to every arrangement worth having.</summary>
    public static List<SwitchingMove> From(Arrangement from)
    {
        Outage outage = from.Outage;
        (List<SwitchingMove> moves, List<SwitchingMove> later) = ([], []);
        foreach (ConverterEnd end in outage.Ends)
        {
            if (!outage.IsPowered(end, bus => from.PlaceOf(bus).Feeder >= 0))
                continue;
            int source = outage.SuppliesOf(end).FirstOrDefault(bus => from.PlaceOf(bus).Feeder >= 0, -1);
            (int feeder, int supply) = (from.PlaceOf(outage.BusOf(end)).Feeder, source < 0 ? -1 : from.PlaceOf(source).Feeder);
            if (feeder < 0 || (from.IsIsland(feeder) && feeder != supply && from.HolderOf(feeder) != end))
                moves.Add(new SwitchingMove(-1, -1, Holder: end));
            foreach (int branch in source < 0 ? [] : Path(from, outage.BusOf(end), source))
                later.Add(new SwitchingMove(feeder, supply, Open: branch, Holder: end));
        }
        foreach (int tie in from.Switched.Open.Where(outage.CanSwitch))
        {
            PerUnitBranch branch = from.Switched.Grid.Branches[tie];
            (int a, int b) = (from.PlaceOf(branch.From).Feeder, from.PlaceOf(branch.To).Feeder);
            if (a < 0 && b < 0)
                continue;
            if (a < 0 || b < 0 || (a != b && (from.IsIsland(a) || from.IsIsland(b))))
            {
                moves.Add(new SwitchingMove(-1, -1, Close: tie));
                continue;
            }
            foreach (int other in Path(from, branch.From, branch.To).Concat(Path(from, branch.To, branch.From)))
                later.Add(new SwitchingMove(a, b, Close: tie, Open: other));
        }
        moves.AddRange(later);
        return moves;
    }

    /// <summary>The openings that leave part of a feeder de-energised.</summary>
    public static IEnumerable<SwitchingMove> Cuts(Arrangement from, int feeder) =>
        from.Energised.Feeders[feeder]
            .Nodes.Where(node => from.Outage.CanSwitch(node.Branch))
            .Select(node => new SwitchingMove(feeder, -1, Open: node.Branch));

    /// <summary>Those that put back one switch, or one of each kind. Some would make a loop.</summary>
    public static IEnumerable<SwitchingMove> Undoings(Arrangement done) =>
        from close in done.Opened.Append(-1)
        from open in done.Closed.Append(-1)
        where close >= 0 || open >= 0
        select new SwitchingMove(-1, -1, close, open);

    /// <summary>The switchable branches that feed one bus and not another, from the first upwards.</summary>
    private static IEnumerable<int> Path(Arrangement from, int bus, int other) =>
        from.Energised.LoopBetween(other, bus, out int tieAt)[tieAt..].ToArray()
            .Select(step => from.Energised.NodeOf(step).Branch).Where(from.Outage.CanSwitch);
}
