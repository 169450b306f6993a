using Headroom.Formats.Networks;
using Headroom.Formats.Networks.Checking;
using Headroom.Grid.Flows;
using Headroom.Grid.Networks;
using Headroom.Grid.PowerFlow;

namespace Headroom.Formats.Exports;

/// <summary>What goes to another tool: a network, and what a plan has put on it.</summary>
/// <param name="Network">Each of a branch's parallel lines has that branch's state and tap.</param>
/// <param name="Title">What it is, for a comment or a name.</param>
internal sealed record GridCase(Network Network, string Title)
{
    public IReadOnlyList<Attachment> Attachments { get; init; } = [];

    /// <summary>Each unit that has a size, with the name of its asset.</summary>
    public IReadOnlyList<(Unit Unit, string Name)> Units { get; init; } = [];

    /// <summary>By index, of the loads that have one.</summary>
    public IReadOnlyDictionary<int, string> LoadNames { get; init; } = new Dictionary<int, string>();

    /// <summary>The ids of the branches whose state is not as given.</summary>
    public IReadOnlySet<string> Switched { get; init; } = new HashSet<string>();

    public IReadOnlyList<StoredSeries> Series { get; init; } = [];

    /// <summary>How the plan does in the scenario that this is; null where it is none.</summary>
    public OperationRow? Row { get; init; }

    /// <summary>The part of the row's loss that is not in branches.</summary>
    public double DeviceLossKw { get; init; }

    /// <summary>Without a scenario, the titles of the assets that have set-points.</summary>
    public IReadOnlyList<string> AtRest { get; init; } = [];

    /// <summary>What was assumed in reading its inputs.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    public static GridCase Of(NetworkFile file) => new(file.Network, file.Network.Name)
    {
        Series = file.Series,
        Warnings = [.. file.Assumptions.Select(assumption => $"{assumption}")],
    };

    /// <summary>Its own warnings, and then those of a format.</summary>
    public string[] WarningsWith(GroupedWarnings warnings) => [.. Warnings, .. warnings.All().Select(warning => $"{warning}")];

    /// <summary>The lines that open a script, each after the mark of a comment.</summary>
    public string Comment(string mark, GroupedWarnings warnings) => string.Concat(
        WarningsWith(warnings).Select(warning => $"Warning: {warning}").Prepend($"Written by Headroom: {Title}")
            .Select(line => $"{mark}{Spelling.OneLine(line)}\n"));

    /// <summary>The existing generators that have power, and then the devices that inject it.</summary>
    public IEnumerable<Attachment> Injectors() => Network.Generators.Index().Where(each => each.Item.HasPower)
        .Select(each => new Attachment($"gen{each.Index + 1}", new(each.Item.Bus), new(each.Item.PKw, each.Item.QKvar), 0)
        {
            Wiring = each.Item.Wiring,
        })
        .Concat(Attachments.Where(each => !each.IsShunt));

    /// <summary>The network with the devices that do anything among its generators and shunts.</summary>
    public Network Folded()
    {
        Attachment[] working = [.. Attachments.Where(each => each.Power != default)];
        return Network.WithShunts(working.Where(each => each.IsShunt).Select(each => (each.Bus, each.Power))) with
        {
            Generators =
            [
                .. Network.Generators,
                .. working.Where(each => !each.IsShunt)
                    .Select(each => new ExistingGenerator(each.Bus, each.Power.Kw, each.Power.Kvar, each.Profile)),
            ],
        };
    }

    /// <summary>Null where it has no solution.</summary>
    public NetworkFlow? Solve() => NetworkFlow.AsSwitched(Folded());

    /// <summary>For a format that has no phases.</summary>
    public GridCase Balanced(string name, GroupedWarnings warnings)
    {
        if (!Network.HasPhases)
            return this;
        int[] drawing = [.. Enumerable.Range(0, Network.Loads.Count).Where(at => Network.Loads[at] is not { PKw: 0, QKvar: 0 })];
        return this with
        {
            Network = BalancedEquivalent.Of(Network, name, warnings),
            LoadNames = drawing.Index().Where(each => LoadNames.ContainsKey(each.Item))
                .ToDictionary(each => each.Index, each => LoadNames[each.Item]),
        };
    }
}

/// <summary>One terminal of a device.</summary>
/// <param name="Name">As operation.csv names its unit.</param>
/// <param name="Terminal">It injects power, or is a shunt.</param>
/// <param name="Power">Into the network. That of a shunt is at 1 pu.</param>
/// <param name="Size">Of its unit, in kW, kVA or kvar; 0 where that has none.</param>
internal sealed record Attachment(string Name, Terminal Terminal, Injection Power, double Size)
{
    public int Bus => Terminal.Bus;

    public bool IsShunt => Terminal.Kind == TerminalKind.Shunt;

    /// <summary>Without a scenario, what its power follows.</summary>
    public string? Profile { get; init; }

    /// <summary>Of an existing generator that has its own.</summary>
    public LoadWiring? Wiring { get; init; }

    /// <summary>Whether its device has other terminals.</summary>
    public bool IsLinked { get; init; }

    public bool FollowsCurves { get; init; }

    /// <summary>Of a device that stores energy.</summary>
    public double? CapacityKwh { get; init; }

    /// <summary>Of a shunt: its equal steps, how many are in, and what each injects.</summary>
    public (int Count, int In, Injection Each) Steps { get; init; }
}
