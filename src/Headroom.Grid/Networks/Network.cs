namespace Headroom.Grid.Networks;

/// <summary>
/// A network in physical units. Elements name buses by their index in <see cref="Buses"/>. Powers are totals over all phases,
/// and voltages are line to line. In a three-phase network each line and source also has its wiring. A load or generator
/// that has none takes all phases of its bus alike.
/// </summary>
internal sealed record Network(
    string Name,
    IReadOnlyList<Bus> Buses,
    IReadOnlyList<Branch> Branches,
    IReadOnlyList<Source> Sources,
    IReadOnlyList<Load> Loads,
    IReadOnlyList<ExistingGenerator> Generators)
{
    // A search asks for these two sums with every plan, so they follow their lists.
    private readonly int openLines = OpenLines(Branches);
    private readonly double nominalLoadKw = NominalKw(Loads);

    public IReadOnlyList<Branch> Branches { get; init => (field, openLines) = (value, OpenLines(value)); } = Branches;

    public IReadOnlyList<Load> Loads { get; init => (field, nominalLoadKw) = (value, NominalKw(value)); } = Loads;

    /// <summary>False for a per-unit case with no base voltage: its kV is a placeholder, so amperes mean nothing.</summary>
    public bool HasVoltageBase { get; init; } = true;

    /// <summary>Of a three-phase network, beside those of its buses.</summary>
    public IReadOnlyList<Shunt> Shunts { get; init; } = [];

    /// <summary>Whether it is solved phase by phase.</summary>
    public bool HasPhases => Buses[0].Phases is not null;

    public bool HasControls => RegulatedTaps().Length > 0 || Shunts.Any(shunt => shunt.IsControlled);

    public double NominalLoadKw => nominalLoadKw;

    /// <summary>Roughly, the time that a bus takes in its power flow over that in a balanced tree's.</summary>
    public int FlowWeight() => (HasPhases ? 8 : Branches.Any(branch => branch.IsInLoop) ? 3 : 1) is > 1 and var nodal
        ? nodal * (HasControls ? 3 : 1)
        : 1;

    /// <summary>The loads, and then the generators as loads of the opposite power.</summary>
    public IEnumerable<Load> Elements() => Loads.Concat(
        Generators.Select(generator => new Load(generator.Bus, -generator.PKw, -generator.QKvar) { Wiring = generator.Wiring }));

    /// <summary>What counts as 1 pu on a conductor. A balanced network's one conductor has the voltage between lines.</summary>
    public double BaseKv(int bus) => HasPhases ? Buses[bus].Kv / Math.Sqrt(3) : Buses[bus].Kv;

    /// <summary>The nominal voltage across a leg of a three-phase bus; that from phase to earth for one that has none.</summary>
    public double RatedKv(int bus, Leg leg) => BaseKv(bus) * (Buses[bus].Phases!.NominalPu(leg) is > 0 and var pu ? pu : 1);

    /// <summary>The buses whose voltage is limited: all but the sources' and the internal ones.</summary>
    public IEnumerable<Bus> LimitedBuses() => Buses.Index().ExceptBy(Sources.Select(source => source.Bus), bus => bus.Index)
        .Select(bus => bus.Item).Where(bus => !bus.IsInternal);

    /// <summary>The highest floor and the lowest ceiling of any limited bus.</summary>
    public VoltageBand TightestBand() => LimitedBuses().DefaultIfEmpty(Buses[0]).Select(bus => bus.Band)
        .Aggregate((a, b) => new(Math.Max(a.MinPu, b.MinPu), Math.Min(a.MaxPu, b.MaxPu)));

    /// <summary>
    /// The tightest of a line's ratings at nominal voltage, in amperes on the kV of its <c>To</c> bus; null where it has none.
    /// </summary>
    public double? RatingA(Branch line)
    {
        (double fromKv, double toKv) = (Buses[line.From].Kv, Buses[line.To].Kv);
        double?[] ratings =
            [line.MaxA, line.ToSwitchA, line.FromMaxA * fromKv / toKv, line.FromSwitchA * fromKv / toKv,
                line.MaxKva / (Math.Sqrt(3) * toKv)];
        return ratings.Min();
    }

    /// <summary>The same of a branch. For parallel lines, the total current at which the first reaches its own rating.</summary>
    public double? RatingA(int branch) =>
        Tightest(Branches[branch]) is (var line, > 0 and var share) ? RatingA(line) / share : null;

    /// <summary>A transformer that has none of its own is rated as it may be loaded, and matches its buses. Else null.</summary>
    public FaultPlate? PlateOf(Branch line) => line.Plate
        ?? (line.IsTransformer && (line.MaxKva ?? (Math.Sqrt(3) * Buses[line.To].Kv * line.MaxA)) is { } kva ? new(kva) : null);

    /// <summary>
    /// With a token impedance behind each source that has none. All feeders of a source are then solved as one, which they must
    /// be where they share more than its voltage.
    /// </summary>
    public Network WithJoinedFeeders() =>
        this with { Sources = [.. Sources.Select(each => each is { ROhm: 0, XOhm: 0 } ? each with { XOhm = 1e-15 } : each)] };

    /// <summary>Of a branch's lines, the first to reach its rating.</summary>
    public BranchMember Tightest(Branch branch) =>
        branch.Members().MinBy(member => RatingA(member.Line) / member.CurrentShare ?? double.PositiveInfinity)!;

    /// <summary>The branches that are open as given, in ascending order.</summary>
    public int[] OpenBranches() => [.. Enumerable.Range(0, Branches.Count).Where(branch => !Branches[branch].Closed)];

    /// <summary>How many of the user's branches are not as given when just these are open.</summary>
    public int SwitchChanges(IEnumerable<int> open) => openLines + open.Sum(branch => Branches[branch].ChangesOnOpening);

    /// <summary>The taps whose regulators act, in the order of their branches.</summary>
    public RegulatedTap[] RegulatedTaps() =>
    [
        .. from branch in Branches.Index()
           from unit in branch.Item.TapUnits()
           where unit.Taps is { IsRegulated: true }
           select new RegulatedTap(branch.Index, unit),
    ];

    /// <summary>With all its regulators and capacitor controls acting, or none.</summary>
    public Network WithControls(bool acting) => this with
    {
        Branches = [.. Branches.Select(branch => branch.WithTapUnits(unit => unit.Taps is { Regulator: { } regulator } taps
            ? unit with { Taps = taps with { Regulator = regulator with { Acts = acting } } }
            : unit))],
        Shunts = [.. Shunts.Select(each =>
            each.Control is null ? each : each with { Control = each.Control with { Acts = acting } })],
    };

    /// <summary>The user's ids for some branches: one that stands for parallel lines gives the id of each.</summary>
    public string[] BranchIds(IEnumerable<int> branches) =>
        [.. branches.SelectMany(branch => Branches[branch].Members()).Select(member => member.Line.Id)];

    /// <summary>The branch that each id names; parallel lines all name their equivalent.</summary>
    public Dictionary<string, int> BranchesById() =>
        Branches.SelectMany((branch, index) => branch.Members().Select(member => (member.Line.Id, index))).ToDictionary();

    private static int OpenLines(IReadOnlyList<Branch> branches) =>
        branches.Sum(branch => branch.Closed ? 0 : -branch.ChangesOnOpening);

    private static double NominalKw(IReadOnlyList<Load> loads) => loads.Sum(load => load.IsConnection ? 0 : load.PKw);
}

/// <summary>A branch by its index, and its own figures or those of the line of its bank that has the tap.</summary>
internal sealed record RegulatedTap(int Branch, Branch Unit)
{
    public TapChanger Changer => Unit.Taps!;

    /// <summary>The user's ids of all that it moves.</summary>
    public IEnumerable<string> Ids => Unit.Members().Select(member => member.Line.Id);
}

internal sealed record Bus(string Id, double Kv)
{
    /// <summary>Null in a balanced network.</summary>
    public BusPhases? Phases { get; init; }

    public string? Label { get; init; }

    /// <summary>What a fixed-impedance shunt draws at 1 pu.</summary>
    public double ShuntKw { get; init; }

    /// <summary>What a fixed-impedance shunt injects at 1 pu: positive for a capacitor.</summary>
    public double ShuntKvar { get; init; }

    public (double X, double Y)? Position { get; init; }

    /// <summary>The lowest voltage that its file allows; null where it names none.</summary>
    public double? MinPu { get; init; }

    public double? MaxPu { get; init; }

    /// <summary>A point inside an element, such as a transformer's star point. It has no limits, and takes no device.</summary>
    public bool IsInternal { get; init; }

    /// <summary>Whether no phase of a three-phase network reaches it, whatever its branches. It takes no device.</summary>
    public bool IsDead => Phases is { Phases: [] };

    /// <summary>The voltages that it may have.</summary>
    public VoltageBand Band =>
        IsInternal ? new(0.5, 1.5) : new(MinPu ?? VoltageBand.Usual.MinPu, MaxPu ?? VoltageBand.Usual.MaxPu);
}

internal readonly record struct VoltageBand(double MinPu, double MaxPu)
{
    /// <summary>Of a bus whose file names none.</summary>
    public static VoltageBand Usual => new(0.9, 1.1);
}

/// <summary>Holds <paramref name="VoltagePu"/> at its bus, or behind an impedance whose loss is not the network's.</summary>
internal sealed record Source(int Bus, double VoltagePu, double ROhm = 0, double XOhm = 0)
{
    /// <summary>Of the grid behind it, where that is given apart from its impedance. No power flow reads it.</summary>
    public FaultPower? Fault { get; init; }

    /// <summary>Of its voltage. It bears on a balanced flow only where a closed path joins it to another source.</summary>
    public double AngleDegrees { get; init; }

    public SourceWiring? Wiring { get; init; }
}

/// <summary>A grid's initial short-circuit power, and its resistance over its reactance.</summary>
internal readonly record struct FaultPower(double Mva, double Rx)
{
    /// <summary>What IEC 60909 takes where none is known.</summary>
    public const double UsualRx = 0.1;
}

/// <summary>Draws its power times its profile, at any voltage unless its wiring has another law.</summary>
internal sealed record Load(int Bus, double PKw, double QKvar, string Profile = Load.DefaultProfile)
{
    public const string DefaultProfile = "load";

    /// <summary>The profile of its reactive power, where that has its own.</summary>
    public string? QProfile { get; init; }

    /// <summary>Whether a study connects it. It is then no part of the nominal load, and is neither scaled nor shed.</summary>
    public bool IsConnection { get; init; }

    public LoadWiring? Wiring { get; init; }
}

/// <summary>Injects constant power, times its profile if it has one. It is never curtailed, nor scaled with the loads.</summary>
internal sealed record ExistingGenerator(int Bus, double PKw, double QKvar, string? Profile = null)
{
    /// <summary>Its power before its file's scaling, where that is not 1. At a scaling of 0 it is kept, with no power.</summary>
    public (double PKw, double QKvar)? Unscaled { get; init; }

    public LoadWiring? Wiring { get; init; }

    public bool HasPower => PKw != 0 || QKvar != 0;
}
