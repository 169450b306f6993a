namespace Headroom.Grid.Networks;

/// <summary>
/// A balanced network in physical units. Elements name buses by their index in <see cref="Buses"/>.
/// Powers are three-phase totals, and voltages are line to line.
/// </summary>
internal sealed record Network(
    string Name,
    IReadOnlyList<Bus> Buses,
    IReadOnlyList<Branch> Branches,
    IReadOnlyList<Source> Sources,
    IReadOnlyList<Load> Loads,
    IReadOnlyList<ExistingGenerator> Generators)
{
    /// <summary>False for a per-unit case with no base voltage: its kV is a placeholder, so amperes mean nothing.</summary>
    public bool HasVoltageBase { get; init; } = true;

    public double NominalLoadKw => Loads.Sum(load => load.PKw);

    /// <summary>The branches that are open as given, in ascending order.</summary>
    public int[] OpenBranches() => [.. Enumerable.Range(0, Branches.Count).Where(branch => !Branches[branch].Closed)];

    /// <summary>The user's ids for some branches: one that stands for parallel lines gives the id of each.</summary>
    public string[] BranchIds(IEnumerable<int> branches) =>
        [.. branches.SelectMany(branch => Branches[branch].Members()).Select(member => member.Line.Id)];

    /// <summary>The branch that each id names; parallel lines all name their equivalent.</summary>
    public Dictionary<string, int> BranchesById() =>
        Branches.SelectMany((branch, index) => branch.Members().Select(member => (member.Line.Id, index))).ToDictionary();
}

internal sealed record Bus(string Id, double Kv)
{
    public string? Label { get; init; }

    /// <summary>What a fixed-impedance shunt draws at 1 pu.</summary>
    public double ShuntKw { get; init; }

    /// <summary>What a fixed-impedance shunt injects at 1 pu: positive for a capacitor.</summary>
    public double ShuntKvar { get; init; }

    public (double X, double Y)? Position { get; init; }

    /// <summary>The lowest voltage that its file allows; null where it names none.</summary>
    public double? MinPu { get; init; }

    public double? MaxPu { get; init; }
}

/// <summary>Holds <paramref name="VoltagePu"/> at its bus, or behind an impedance whose loss is not the network's.</summary>
internal sealed record Source(int Bus, double VoltagePu, double ROhm = 0, double XOhm = 0);

/// <summary>Draws constant power, times its profile.</summary>
internal sealed record Load(int Bus, double PKw, double QKvar, string Profile = Load.DefaultProfile)
{
    public const string DefaultProfile = "load";

    /// <summary>The profile of its reactive power, where that has its own.</summary>
    public string? QProfile { get; init; }
}

/// <summary>Injects constant power, times its profile if it has one. It is never curtailed, nor scaled with the loads.</summary>
internal sealed record ExistingGenerator(int Bus, double PKw, double QKvar, string? Profile = null)
{
    /// <summary>Its power before its file's scaling, where that is not 1. At a scaling of 0 it is kept, with no power.</summary>
    public (double PKw, double QKvar)? Unscaled { get; init; }

    public bool HasPower => PKw != 0 || QKvar != 0;
}
