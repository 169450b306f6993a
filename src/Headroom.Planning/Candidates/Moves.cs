using Headroom.Grid.Topologies;
using Headroom.Model.Plans;
using Headroom.Model.Studies;
using Headroom.Numerics;
using Headroom.Planning.Assessment;
using Headroom.Search;

namespace Headroom.Planning.Candidates;

/// <summary>
/// Small random changes to a design. Devices work in pairs, so some moves carry an SOP and its generator together.
/// </summary>
internal sealed class Moves
{
    private const int MostTries = 50;

    private readonly SearchSpace space;
    private readonly SeededRandom random;
    private readonly IReadOnlyList<Design> donors;
    private readonly Func<bool>[] moves;
    private readonly double[] weights;
    private List<Unit> units = [];
    private Topology topology = null!;
    private Plan plan = null!;
    private int hostingWeight;

    public Moves(SearchSpace space, SeededRandom random, IReadOnlyList<Design> donors)
    {
        (this.space, this.random, this.donors) = (space, random, donors);
        double switching = space.HandsDownTopology ? 1 : 0;
        (Func<bool> Move, double Weight)[] all =
        [
            (Nudge, 4), (Relocate, 3), (Add, 2), (Remove, 0.7), (Swap, 0.7), (Resize, 3), (ChangeHostingWeight, 2), (Pair, 1.5),
            (() => Shift(carriesSop: true), 3 * switching), (() => Shift(carriesSop: false), 3 * switching),
        ];
        if (donors.Count > 0)
            all = [.. all, (BorrowUnit, 10), (BorrowOpening, 2 * switching)];
        (moves, weights) = ([.. all.Select(each => each.Move)], [.. all.Select(each => each.Weight)]);
    }

    /// <summary>One move mostly, and at times several. It gives the same design where no move is possible.</summary>
    public Design From(Candidate candidate, Topology itsTopology)
    {
        (units, topology, plan, hostingWeight) = ([.. candidate.Design.Units], itsTopology, candidate.Plan, candidate.Design.HostingWeight);
        for (int tries = 0; tries < MostTries; tries++)
        {
            if (moves[random.Roulette(weights)]() && !random.Chance(0.3))
                break;
        }
        return Design.Of(space.Switches && !space.HandsDownTopology ? space.Reference.Open : topology.Open, units, hostingWeight);
    }

    /// <summary>As many generators as may stand, at random sites, and of the other kinds only what the study demands.</summary>
    public Design Seed(int level)
    {
        (units, topology) = ([], space.Reference);
        foreach (bool onlyDemanded in (ReadOnlySpan<bool>)[true, false])
        {
            for (int index = 0; index < space.Choices.Length; index++)
            {
                UnitChoice kind = space.Choices[index];
                int[] sites = [.. kind.Sites];
                random.Shuffle<int>(sites);
                int wanted =
                    onlyDemanded ? kind.Siting.MinUnits
                    : kind.Build == Build.Generator && level >= 0 ? kind.Siting.MaxUnits - kind.Siting.MinUnits
                    : 0;
                for (int at = 0; at < sites.Length && wanted > 0; at++)
                    wanted -= TryAdd(new Unit(index, sites[at], kind.Largest)) ? 1 : 0;
            }
        }
        return Design.Of(topology.Open, units, Math.Max(0, level));
    }

    private UnitChoice KindOf(int index) => space.Choices[units[index].Kind];

    private T Any<T>(IReadOnlyList<T> items) => items[random.Next(items.Count)];

    /// <summary>The index of a random unit among those that pass a test, or -1.</summary>
    private int AnyUnit(Func<UnitChoice, bool> test) =>
        Enumerable.Range(0, units.Count).Where(index => test(KindOf(index))).ToArray() is { Length: > 0 } found ? Any(found) : -1;

    private bool TryAdd(Unit unit)
    {
        if (!space.HasRoom(units, unit.Kind, unit.Site))
            return false;
        units.Add(unit);
        return true;
    }

    private bool TryMove(int index, int site)
    {
        Unit unit = units[index];
        units.RemoveAt(index);
        bool moves = site != unit.Site && space.HasRoom(units, unit.Kind, site);
        units.Insert(index, moves ? unit with { Site = site } : unit);
        return moves;
    }

    /// <summary>An SOP is most often tried on a branch that is open already.</summary>
    private int AnySite(UnitChoice kind) => kind.Build == Build.Sop && random.Chance(0.7) ? Any(topology.Open) : Any(kind.Sites);

    /// <summary>Walks a unit along the branches to a nearby site of its kind.</summary>
    private bool Nudge()
    {
        if (AnyUnit(kind => kind.Build != Build.Sop) is not (>= 0 and var index))
            return false;
        for (int step = 0, bus = units[index].Site, before = -1; step < 8; step++)
        {
            Link[] links = space.Model.Grid.Links[bus];
            int next = Any(links).Bus;
            (before, bus) = (bus, next == before ? Any(links).Bus : next);
            if (!random.Chance(0.25) && TryMove(index, bus))
                return true;
        }
        return false;
    }

    private bool Relocate() => AnyUnit(_ => true) is >= 0 and var index && TryMove(index, AnySite(KindOf(index)));

    private bool Add()
    {
        int index = space.Choices.Length > 0 ? random.Next(space.Choices.Length) : -1;
        if (index < 0 || space.Choices[index] is not { Siting.MaxUnits: > 0 } kind)
            return false;
        double share = kind.HasFreeSize ? Math.Min(1, 1.15 * random.NextDouble()) : 1;
        return TryAdd(new Unit(index, AnySite(kind), kind.Snap(kind.Largest * share * share * share)));
    }

    private bool Remove()
    {
        if (AnyUnit(_ => true) is not (>= 0 and var index)
            || units.Count(unit => unit.Kind == units[index].Kind) <= KindOf(index).Siting.MinUnits)
            return false;
        units.RemoveAt(index);
        return true;
    }

    /// <summary>Two generators of different groups change places.</summary>
    private bool Swap()
    {
        int a = AnyUnit(kind => kind.Build == Build.Generator),
            b = a < 0 ? -1 : AnyUnit(kind => kind.Competes(KindOf(a)) && kind.Group != KindOf(a).Group);
        if (b < 0 || !KindOf(a).Allows(units[b].Site) || !KindOf(b).Allows(units[a].Site))
            return false;
        (units[a], units[b]) = (units[a] with { Site = units[b].Site }, units[b] with { Site = units[a].Site });
        return true;
    }

    private bool Resize()
    {
        if (AnyUnit(kind => kind.HasFreeSize) is not (>= 0 and var index))
            return false;
        (UnitChoice kind, Unit unit) = (KindOf(index), units[index]);

        // A generator that sizing left below its cap moves from where it stands.
        double size =
            kind.Build == Build.Generator && plan.Generators.FirstOrDefault(built => built.Bus == unit.Site).Kw is > 0 and var kw
                ? kw
                : unit.Size;
        double reach = random.NextDouble(), change = Math.Max(kind.Siting.Step ?? 0, reach * reach * reach * kind.Largest);
        units[index] = unit with { Size = kind.Snap(random.Chance(0.5) ? size + change : size - change) };
        return units[index] != unit;
    }

    private bool ChangeHostingWeight()
    {
        int before = hostingWeight, top = space.HostingWeights.Length - 1;
        hostingWeight =
            random.Chance(0.2) ? top
            : random.Chance(0.3) ? random.Next(top + 1)
            : Math.Clamp(hostingWeight + random.Next(5) - 2, 0, top);
        return hostingWeight != before;
    }

    /// <summary>
    /// Puts a generator at an SOP's end, from where the SOP can carry its surplus across; at times the SOP moves first.
    /// </summary>
    private bool Pair()
    {
        int sop = AnyUnit(kind => kind.Build == Build.Sop), generator = AnyUnit(kind => kind.Build == Build.Generator);
        if (sop < 0 || generator < 0)
            return false;
        bool sopMoves = random.Chance(0.5);
        if (sopMoves && random.Chance(0.5))
            return TryMove(sop, Any(space.Model.Grid.Links[units[generator].Site]).Branch);
        bool moved = sopMoves && TryMove(sop, AnySite(KindOf(sop)));
        PerUnitBranch branch = space.Model.Grid.Branches[units[sop].Site];
        return TryMove(generator, random.Chance(0.5) ? branch.From : branch.To) || moved;
    }

    /// <summary>Moves an open branch along its loop, with its SOP, and often with the generators at its ends.</summary>
    private bool Shift(bool carriesSop)
    {
        int sop = carriesSop ? AnyUnit(kind => kind.Build == Build.Sop) : -1;
        int tie = sop >= 0 ? units[sop].Site : !carriesSop && topology.Open.Length > 0 ? NearbyTie() : -1;
        if (tie < 0 || !topology.IsOpen(tie) || Loops.Round(topology, tie) is not { Count: > 0 } loop)
            return false;
        int steps = random.Chance(0.2) ? random.Next(loop.Count) : random.Chance(0.3) ? Math.Min(1, loop.Count - 1) : 0;
        Stride stride = random.Chance(0.5) ? loop[steps] : loop[^(steps + 1)];
        sop = units.FindIndex(unit => unit.Site == tie && space.Choices[unit.Kind].Build == Build.Sop);
        if (sop >= 0 && !TryMove(sop, stride.Branch))
            return false;
        topology = Loops.Exchange(topology, tie, stride.Branch);

        // Round the loop, the tie runs from its To bus to its From bus, as the new open branch runs from Near to Far.
        PerUnitBranch ends = space.Model.Grid.Branches[tie];
        for (int index = 0; index < units.Count; index++)
        {
            if (KindOf(index).Build == Build.Generator
                && (units[index].Site == ends.From || units[index].Site == ends.To)
                && random.Chance(0.7))
                TryMove(index, units[index].Site == ends.From ? stride.Far : stride.Near);
        }
        return true;
    }

    /// <summary>
    /// Copies a unit that another good design has. Parts of a network hardly affect each other, so what pays there may pay here.
    /// </summary>
    private bool BorrowUnit()
    {
        Design donor = Any(donors);
        if (donor.Units.Except(units).ToArray() is not { Length: > 0 } lacking)
            return false;
        Unit unit = Any(lacking);
        int same = units.FindIndex(own => own.Site == unit.Site && own.Kind == unit.Kind);
        if (same >= 0)
        {
            units[same] = unit;
            return true;
        }
        if (random.Chance(0.6) && TryAdd(unit))
            return true;
        int[] spare =
        [
            .. Enumerable.Range(0, units.Count).Where(index => units[index].Kind == unit.Kind
                && !Array.Exists(donor.Units, theirs => theirs.Site == units[index].Site && theirs.Kind == unit.Kind)),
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
            theirs.Contains(tie) || units.Exists(unit => unit.Site == tie && space.Choices[unit.Kind].Build == Build.Sop);
        if (theirs.Except(topology.Open).ToArray() is not { Length: > 0 } lacking
            || Loops.Opening(topology, Any(lacking), IsHeld) is not { } opened)
            return false;
        topology = opened;
        return true;
    }

    /// <summary>Mostly a tie on a feeder where something is built: elsewhere the reference is hard to beat.</summary>
    private int NearbyTie()
    {
        int index = AnyUnit(kind => kind.Build != Build.Sop),
            feeder = index < 0 ? -1 : topology.PlaceOf(units[index].Site).Feeder;
        PerUnitBranch[] branches = space.Model.Grid.Branches;
        int[] near =
        [
            .. topology.Open.Where(tie =>
                topology.PlaceOf(branches[tie].From).Feeder == feeder || topology.PlaceOf(branches[tie].To).Feeder == feeder),
        ];
        return Any(near.Length > 0 && random.Chance(0.8) ? near : topology.Open);
    }
}
