using Headroom.Operation.Assets.Generators;

namespace Headroom.Planning.Candidates;

/// <summary>
/// Small random changes to a design. A bridge is a unit that stands on a tie. It works in a pair with a generator whose surplus
/// it carries across, so some moves take the two together. The weights and chances are tuned by experiment, and none is critical.
/// </summary>
internal sealed class Moves
{
    /// <summary>Many moves are impossible in a small design, so this many are drawn before giving up.</summary>
    private const int MostTries = 50;

    /// <summary>Of a further move after each, which lets a chain cross a ridge.</summary>
    private const double FurtherMove = 0.3;

    /// <summary>Of trying a bridge on a branch that is open already, which needs no switching.</summary>
    private const double OpenTie = 0.7;

    /// <summary>A nudge passes a site by with this chance, and ends after so many branches.</summary>
    private const double PassBy = 0.25, LongestWalk = 8;

    /// <summary>Stretches the draw of a new unit's size, so that the largest, often the best, has its own chance.</summary>
    private const double SizeStretch = 1.15;

    /// <summary>The chances that the hosting weight jumps to the highest, or to any. Else it moves within its reach.</summary>
    private const double HighestWeight = 0.2, AnyWeight = 0.3;

    private const int WeightReach = 2;

    /// <summary>The chances that a tie shifts anywhere along its loop, or by two branches. Else it shifts by one.</summary>
    private const double FarShift = 0.2, DoubleShift = 0.3;

    /// <summary>Of a generator's following the tie that it stands at.</summary>
    private const double Follows = 0.7;

    /// <summary>Of adding a borrowed unit, where there is room, before it would replace one.</summary>
    private const double AddsBorrowed = 0.6;

    /// <summary>Of shifting a tie on a feeder where something is built: elsewhere the reference is hard to beat.</summary>
    private const double NearBuilt = 0.8;

    /// <summary>An exchange makes or undoes two switch changes.</summary>
    private const int ChangesPerExchange = 2;

    /// <summary>Of either of two ways that nothing tells apart.</summary>
    private const double Even = 0.5;

    private readonly SearchSpace space;
    private readonly SeededRandom random;
    private readonly IReadOnlyList<Design> donors;
    private readonly Func<bool>[] moves;
    private readonly double[] weights;
    private List<DesignUnit> units = [];
    private Topology topology;
    private Plan plan = new([], []);
    private int hostingWeight;
    private int? mostChanges;

    public Moves(SearchSpace space, SeededRandom random, IReadOnlyList<Design> donors)
    {
        (this.space, this.random, this.donors, topology) = (space, random, donors, space.Reference);
        double switching = space.HandsDownTopology ? 1 : 0;
        (Func<bool> Move, double Weight)[] all =
        [
            (Nudge, 4), (Relocate, 3), (Add, 2), (Remove, 0.7), (Swap, 0.7), (Resize, 3), (ChangeHostingWeight, 2), (Pair, 1.5),
            (() => Shift(carriesBridge: true), 3 * switching), (() => Shift(carriesBridge: false), 3 * switching),
        ];
        if (donors.Count > 0)
            all = [.. all, (BorrowUnit, 10), (BorrowOpening, 2 * switching)];
        if (space.TradesChanges)
            all = [.. all, (ChangeCap, 4)];
        (moves, weights) = ([.. all.Select(each => each.Move)], [.. all.Select(each => each.Weight)]);
    }

    /// <summary>One move mostly, and at times several. It gives the same design where no move is possible.</summary>
    public Design From(Candidate candidate, Topology itsTopology)
    {
        (units, topology, plan, hostingWeight) =
            ([.. candidate.Design.Units], itsTopology, candidate.Plan, candidate.Design.HostingWeight);
        mostChanges = space.HandsDownTopology ? null : candidate.Design.MostChanges;
        for (int tries = 0; tries < MostTries; tries++)
        {
            if (moves[random.Roulette(weights)]() && !random.Chance(FurtherMove))
                break;
        }
        int[] open = space.Switches && !space.HandsDownTopology ? space.Reference.Open : topology.Open;
        return Design.Of(open, units, hostingWeight) with { MostChanges = mostChanges };
    }

    /// <summary>As many generators as may stand, at random sites, and of the other kinds only what the study demands.</summary>
    public Design Seed(int level)
    {
        (units, topology) = ([], space.Reference);
        foreach (bool onlyDemanded in (ReadOnlySpan<bool>)[true, false])
        {
            for (int index = 0; index < space.Choices.Length; index++)
            {
                UnitChoice choice = space.Choices[index];
                int[] sites = [.. choice.Sites];
                random.Shuffle<int>(sites);
                int wanted =
                    onlyDemanded ? choice.Siting.MinUnits
                    : choice.IsGenerator && level >= 0 ? choice.Siting.MaxUnits - choice.Siting.MinUnits
                    : 0;
                for (int at = 0; at < sites.Length && wanted > 0; at++)
                    wanted -= TryAdd(choice.UnitAt(index, sites[at])) ? 1 : 0;
            }
        }
        return Design.Of(topology.Open, units, Math.Max(0, level)) with
        {
            MostChanges = !space.TradesChanges ? null : level < 0 ? 0 : random.Next(ChangesIn(topology) + 1),
        };
    }

    private UnitChoice ChoiceOf(int index) => space.Choices[units[index].Asset];

    private int ChangesIn(Topology switched) => space.Model.Study.Network.SwitchChanges(switched.Open);

    private T Any<T>(IReadOnlyList<T> items) => items[random.Next(items.Count)];

    /// <summary>The index of a random unit among those that pass a test, or -1.</summary>
    private int AnyUnit(Func<UnitChoice, bool> test) =>
        Enumerable.Range(0, units.Count).Where(at => test(ChoiceOf(at))).ToArray() is [_, ..] found ? Any(found) : -1;

    private bool TryAdd(DesignUnit unit)
    {
        if (!space.HasRoom(units, unit.Asset, unit.Site))
            return false;
        units.Add(unit);
        return true;
    }

    private bool TryMove(int index, int site)
    {
        DesignUnit unit = units[index];
        units.RemoveAt(index);
        bool moves = site != unit.Site && space.HasRoom(units, unit.Asset, site);
        units.Insert(index, moves ? unit with { Site = site } : unit);
        return moves;
    }

    private int AnySite(UnitChoice choice) => choice.IsOnTie && random.Chance(OpenTie) ? Any(topology.Open) : Any(choice.Sites);

    /// <summary>Walks a unit along the branches to a nearby site of its kind.</summary>
    private bool Nudge()
    {
        if (AnyUnit(choice => choice.IsAtBus) is not (>= 0 and var index))
            return false;
        for (int step = 0, bus = units[index].Site, before = -1; step < LongestWalk; step++)
        {
            Link[] links = space.Model.Grid.Links[bus];
            int next = Any(links).Bus;
            (before, bus) = (bus, next == before ? Any(links).Bus : next);
            if (!random.Chance(PassBy) && TryMove(index, bus))
                return true;
        }
        return false;
    }

    private bool Relocate() => AnyUnit(_ => true) is >= 0 and var index && TryMove(index, AnySite(ChoiceOf(index)));

    private bool Add()
    {
        int index = space.Choices.Length > 0 ? random.Next(space.Choices.Length) : -1;
        if (index < 0 || space.Choices[index] is not { Siting.MaxUnits: > 0 } choice)
            return false;
        double Share(bool isFree) =>
            isFree && Math.Min(1, SizeStretch * random.NextDouble()) is var root ? root * root * root : 1;
        (double share, double secondShare) = (Share(choice.HasFreeSize), Share(choice.HasFreeSecondSize));

        // One end of a link is of no use alone, so all come at once.
        return choice.Kind.IsJoined && !units.Exists(unit => unit.Asset == index)
            ? choice.Sites.Aggregate(false, (added, site) => TryAdd(choice.UnitAt(index, site, share)) | added)
            : TryAdd(choice.UnitAt(index, AnySite(choice), share, secondShare));
    }

    private bool Remove()
    {
        if (AnyUnit(_ => true) is not (>= 0 and var index)
            || units.Count(unit => unit.Asset == units[index].Asset) <= ChoiceOf(index).Siting.MinUnits)
            return false;
        units.RemoveAt(index);
        return true;
    }

    /// <summary>Two generators of different groups change places.</summary>
    private bool Swap()
    {
        int a = AnyUnit(choice => choice.IsGenerator),
            b = a < 0 ? -1 : AnyUnit(choice => choice.Competes(ChoiceOf(a)) && choice != ChoiceOf(a));
        if (b < 0 || !ChoiceOf(a).Allows(units[b].Site) || !ChoiceOf(b).Allows(units[a].Site))
            return false;
        (units[a], units[b]) = (units[a] with { Site = units[b].Site }, units[b] with { Site = units[a].Site });
        return true;
    }

    private bool Resize()
    {
        if (AnyUnit(choice => choice.FreeSizes > 0) is not (>= 0 and var index))
            return false;
        (UnitChoice choice, DesignUnit unit) = (ChoiceOf(index), units[index]);

        // A generator that sizing left below its cap moves from where it stands.
        double size =
            choice.IsGenerator && plan.Generators.FirstOrDefault(built => built.Site == unit.Site).Size is > 0 and var kw
                ? kw
                : unit.Size;
        double Moved(Siting sizes, double from)
        {
            double reach = random.NextDouble();
            double change = Math.Max(sizes.Step ?? 0, reach * reach * reach * sizes.Floor(sizes.MaxSize));
            return sizes.Snap(random.Chance(Even) ? from + change : from - change);
        }

        units[index] = choice.HasFreeSecondSize && (!choice.HasFreeSize || random.Chance(Even))
            ? unit with { SecondSize = Moved(choice.SecondSiting!, unit.SecondSize) }
            : unit with { Size = Moved(choice.Siting, size) };
        return units[index] != unit;
    }

    private bool ChangeHostingWeight()
    {
        int before = hostingWeight, top = space.HostingWeights.Length - 1;
        hostingWeight =
            random.Chance(HighestWeight) ? top
            : random.Chance(AnyWeight) ? random.Next(top + 1)
            : Math.Clamp(hostingWeight + random.Next((2 * WeightReach) + 1) - WeightReach, 0, top);
        return hostingWeight != before;
    }

    /// <summary>Lets the lower level make its best further exchanges, or has it undo those that are worth least.</summary>
    private bool ChangeCap()
    {
        int before = mostChanges ?? ChangesIn(topology), step = ChangesPerExchange * (random.Chance(DoubleShift) ? 2 : 1);
        mostChanges = Math.Max(0, random.Chance(Even) ? before + step : before - step);
        return mostChanges != before;
    }

    /// <summary>Puts a generator at a bridge's end; at times the bridge moves first.</summary>
    private bool Pair()
    {
        int bridge = AnyUnit(choice => choice.IsOnTie), generator = AnyUnit(choice => choice.IsGenerator);
        if (bridge < 0 || generator < 0)
            return false;
        bool bridgeMoves = random.Chance(Even);
        if (bridgeMoves && random.Chance(Even))
            return TryMove(bridge, Any(space.Model.Grid.Links[units[generator].Site]).Branch);
        bool moved = bridgeMoves && TryMove(bridge, AnySite(ChoiceOf(bridge)));
        PerUnitBranch branch = space.Model.Grid.Branches[units[bridge].Site];
        return TryMove(generator, random.Chance(Even) ? branch.From : branch.To) || moved;
    }

    /// <summary>Moves an open branch along its loop, with its bridge, and often with the generators at its ends.</summary>
    private bool Shift(bool carriesBridge)
    {
        int bridge = carriesBridge ? AnyUnit(choice => choice.IsOnTie) : -1;
        int tie = bridge >= 0 ? units[bridge].Site : !carriesBridge && topology.Open.Length > 0 ? NearbyTie() : -1;
        if (tie < 0 || !topology.IsOpen(tie) || Loops.Round(topology, tie) is not { Count: > 0 } loop)
            return false;
        int steps = random.Chance(FarShift)
            ? random.Next(loop.Count)
            : random.Chance(DoubleShift) ? Math.Min(1, loop.Count - 1) : 0;
        Stride stride = random.Chance(Even) ? loop[steps] : loop[^(steps + 1)];
        bridge = units.FindIndex(unit => unit.Site == tie && space.Choices[unit.Asset].IsOnTie);
        if (bridge >= 0 && !TryMove(bridge, stride.Branch))
            return false;
        topology = Loops.Exchange(topology, tie, stride.Branch);

        // Round the loop, the tie runs from its To bus to its From bus, as the new open branch runs from Near to Far.
        PerUnitBranch ends = space.Model.Grid.Branches[tie];
        for (int index = 0; index < units.Count; index++)
        {
            if (ChoiceOf(index).IsGenerator
                && (units[index].Site == ends.From || units[index].Site == ends.To)
                && random.Chance(Follows))
                TryMove(index, units[index].Site == ends.From ? stride.Far : stride.Near);
        }
        return true;
    }

    /// <summary>Copies a unit from another good design. Feeders hardly interact, so what pays there may pay here.</summary>
    private bool BorrowUnit()
    {
        Design donor = Any(donors);
        if (donor.Units.Except(units).ToArray() is not { Length: > 0 } lacking)
            return false;
        DesignUnit unit = Any(lacking);
        int same = units.FindIndex(own => own.Site == unit.Site && own.Asset == unit.Asset);
        if (same >= 0)
        {
            units[same] = unit;
            return true;
        }
        if (random.Chance(AddsBorrowed) && TryAdd(unit))
            return true;
        int[] spare =
        [
            .. Enumerable.Range(0, units.Count).Where(index => units[index].Asset == unit.Asset
                && !Array.Exists(donor.Units, theirs => theirs.Site == units[index].Site && theirs.Asset == unit.Asset)),
        ];
        if (spare.Length == 0)
            return TryAdd(unit);
        int replaced = Any(spare);
        if (!TryMove(replaced, unit.Site))
            return false;
        units[replaced] = unit;
        return true;
    }

    /// <summary>Opens a branch that another good design has open, by closing one that it has closed.</summary>
    private bool BorrowOpening()
    {
        int[] theirs = Any(donors).Open;
        bool IsHeld(int tie) =>
            theirs.Contains(tie) || units.Exists(unit => unit.Site == tie && space.Choices[unit.Asset].IsOnTie);
        if (theirs.Except(topology.Open).ToArray() is not { Length: > 0 } lacking
            || Loops.Opening(topology, Any(lacking), IsHeld) is not { } opened)
            return false;
        topology = opened;
        return true;
    }

    private int NearbyTie()
    {
        int index = AnyUnit(choice => choice.IsAtBus),
            feeder = index < 0 ? -1 : topology.PlaceOf(units[index].Site).Feeder;
        PerUnitBranch[] branches = space.Model.Grid.Branches;
        int[] near =
        [
            .. topology.Open.Where(tie =>
                topology.PlaceOf(branches[tie].From).Feeder == feeder || topology.PlaceOf(branches[tie].To).Feeder == feeder),
        ];
        return Any(near.Length > 0 && random.Chance(NearBuilt) ? near : topology.Open);
    }
}
