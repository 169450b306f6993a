using Headroom.Formats.Results;
using Headroom.Grid.Flows;
using Headroom.Grid.Networks;
using Headroom.Operation;
using Headroom.Operation.Assets.Generators;
using Headroom.Operation.Devices;
using Headroom.Operation.Dispatch;
using Headroom.Operation.Operators;

namespace Headroom.Formats.Exports;

/// <summary>Makes a case of a plan. It knows no kind of asset, only what each device injects at its terminals.</summary>
internal static class PlanCase
{
    /// <summary>For a load that follows no profile, which a table's blank cell cannot say.</summary>
    private const string Constant = "constant";

    /// <summary>With the file's own loads, every profile at 1 and every device at rest.</summary>
    public static GridCase AsBuilt(Study study, Plan plan)
    {
        OperatingModel model = new(study with { Scenarios = new(ScenarioTable.Nominal) });
        (Equipment equipment, ScenarioBatch batch) = (new(model, plan), new(model.Demand, [0]));
        double[] states = new double[equipment.Width];
        equipment.Devices.ForEach(each => each.Device.Rest(each.StateIn(states, batch, 0)));
        Network network = study.RatedUnder(plan) with
        {
            Sources = study.Network.Sources,
            Loads = [.. study.Network.Loads.Select(load => load.Profile == "" ? load with { Profile = Constant } : load)],
        };
        Attachment[] attachments = [.. Attachments(equipment, states, batch, withProfiles: true)];
        return Build(equipment, network, new LowerLevel(model).TopologyOf(plan.Open).Open, attachments, "as built") with
        {
            AtRest = [.. equipment.Devices.Where(each => each.Device.IsControllable)
                .Select(each => study.AssetOf(each.Device.Unit).Title).Distinct()],
        };
    }

    /// <summary>As it is operated in a scenario, counted from 0. Null where the power flow has no solution.</summary>
    public static GridCase? InScenario(Study study, Plan plan, long scenario)
    {
        Operated whole = new LowerLevel(new OperatingModel(study)).Operate(plan, [scenario], asGiven: false, withSpreads: false)
            .First(part => part.Set.Scenarios.Contains(scenario));
        Operated operated = whole.At(Array.IndexOf(whole.Set.Scenarios, scenario));
        if (OperationLog.Row(study, operated, 0) is not { Solved: true } row)
            return null;
        Attachment[] attachments =
            [.. Attachments(operated.Equipment, [.. operated.Table.States(0)], operated.Set.Batches[0], withProfiles: false)];
        Dictionary<int, double> heldPu = attachments.Where(each => each.Terminal.Kind == TerminalKind.SourceVoltage)
            .ToDictionary(each => each.Bus, each => Math.Sqrt(each.Power.Kw));
        Network network = WithDemand(study.RatedUnder(plan), study.Scenarios, scenario) with
        {
            Sources = [.. study.Network.Sources
                .Select(source => source with { VoltagePu = heldPu.GetValueOrDefault(source.Bus, source.VoltagePu) })],
        };
        GridCase On(Network own) =>
            Build(operated.Equipment, own, operated.Topology.Open, attachments, $"in scenario {scenario + 1}").WithLoadsShed();
        // Operation keeps no capacitor's steps. From the same start, the controls take them there again.
        if (network.Shunts.Any(shunt => shunt.IsControlled) && On(network).Solve() is { } flow)
            network = network with
            {
                Shunts = [.. network.Shunts.Select(shunt =>
                shunt with { StepsIn = flow.ShuntSteps[shunt.Id] })]
            };
        return On(OnTaps(network, row.TapSteps)) with { Row = row, DeviceLossKw = row.LossKw - operated.Table[Figure.LossKw][0] };
    }

    private static GridCase Build(Equipment equipment, Network rated, int[] open, Attachment[] attachments, string when)
    {
        (Study study, Plan plan, HashSet<int> opened) = (equipment.Model.Study, equipment.Plan, [.. open]);
        HashSet<int> bridged = [.. plan.Units.Where(unit => unit.Kind.Site == SiteKind.Tie).Select(unit => unit.Site)];
        int[] kept = [.. Enumerable.Range(0, rated.Branches.Count).Where(branch => plan.Has(rated, branch))];
        Branch[] branches = [.. kept.Select(at => Set(rated.Branches[at], !opened.Contains(at), bridged.Contains(at)))];
        return new GridCase(rated with { Branches = branches }, $"{study.Name}, {when}")
        {
            // What has no size, such as load that may be shed, is there only while it acts.
            Attachments = [.. attachments.Where(each =>
                each.Terminal.Kind != TerminalKind.SourceVoltage && (each.Size > 0 || each.Power != default))],
            Units = [.. equipment.Units.Where(unit => unit.Size > 0).Select(unit => (
                unit.Kind.Site == SiteKind.Bus ? unit : unit with { Site = Array.BinarySearch(kept, unit.Site) },
                study.AssetOf(unit).Name))],
            LoadNames = LoadNames(equipment),
            Switched = rated.BranchIds(kept.Where(at => rated.Branches[at] is { IsNew: false } given
                && given.Closed == opened.Contains(at))).ToHashSet(),
            Warnings = study.Warnings,
        };
    }

    /// <summary>Parallel lines switch and step as one, so each takes the state and the regulator of their equivalent.</summary>
    private static Branch Set(Branch branch, bool isClosed, bool isBridged) => branch.WithEachLine(line => line with
    {
        Closed = isClosed,
        IsNew = false,
        Switchable = line.Switchable && !isBridged,
        OpensAt = branch.OpensAt == BranchEnds.Both ? BranchEnds.Both : line.OpensAt,
        Taps = (line.Taps, branch.Taps) is ({ } own, { } shared)
            ? own with { Present = shared.Present, Regulator = Facing(shared.Regulator, line.From == branch.From) }
            : line.Taps,
    });

    private static Regulator? Facing(Regulator? regulator, bool isAligned) =>
        regulator is null || isAligned ? regulator : regulator with { WatchesFrom = !regulator.WatchesFrom };

    /// <summary>The regulators then act no more, so that no tool moves a tap that has been solved for.</summary>
    private static Network OnTaps(Network network, IReadOnlyList<double> steps)
    {
        Branch[] branches = [.. network.Branches];
        foreach (((int at, Branch moved), double step) in network.RegulatedTaps().Zip(steps))
        {
            int position = moved.Taps!.Positions.Index().First(each => each.Item.Step == step).Index;
            branches[at] = branches[at].WithTapUnits(unit =>
                unit.Id == moved.Id ? unit.OnTap(position) with { Taps = moved.Taps with { Present = position } } : unit);
        }
        return (network with { Branches = branches }).WithControls(acting: false);
    }

    private static Network WithDemand(Network network, ScenarioSettings scenarios, long scenario)
    {
        int loads = network.Loads.Count;
        Load[] drawn = new ScenarioBatch(new ScenarioDemand(network, scenarios), [scenario]).AsLoads(0);
        return network with
        {
            Loads = drawn[..loads],
            Generators = [.. drawn[loads..]
                .Select(now => new ExistingGenerator(now.Bus, 0 - now.PKw, 0 - now.QKvar) { Wiring = now.Wiring })
                .Where(unit => unit.HasPower)],
        };
    }

    /// <summary>A device with no terminal only meters a load that the study has added to the network.</summary>
    private static Dictionary<int, string> LoadNames(Equipment equipment) =>
        equipment.Model.Study.Network.Loads.Index().Where(load => load.Item.IsConnection)
            .Zip(equipment.Devices.Where(each => each.Device.Terminals.Length == 0))
            .ToDictionary(pair => pair.First.Index, pair => OperationCsv.NameOf(equipment.Model.Study, pair.Second.Device.Unit));

    private static List<Attachment> Attachments(Equipment equipment, double[] states, ScenarioBatch batch, bool withProfiles)
    {
        (Study study, List<Attachment> attachments) = (equipment.Model.Study, []);
        foreach (Installed installed in equipment.Devices)
        {
            (Device device, Asset asset) = (installed.Device, study.AssetOf(installed.Device.Unit));
            Injection[] powers = device.Injected(installed.StateIn(states, batch, 0));
            Unit[] units = [device.Unit, .. device.Joined];
            (Terminal Terminal, Injection)[] ends =
                [.. device.Terminals.Zip(powers)
                    .Where(end => end.First.Kind is not (TerminalKind.Curves or TerminalKind.FaultInfeed))];
            foreach ((Terminal terminal, Injection power) in ends)
            {
                bool StandsThere(Unit unit) => unit.Kind.Site == SiteKind.Bus && unit.Site == terminal.Bus;
                Unit own = units.FirstOrDefault(StandsThere, device.Unit);
                string end = StandsThere(own) ? "" : $"@{study.Network.Buses[terminal.Bus].Id}";
                attachments.Add(new Attachment(OperationCsv.NameOf(study, own) + end, terminal, power, own.Size)
                {
                    Profile = withProfiles ? asset.Profile : null,
                    IsLinked = ends.Length > 1,
                    FollowsCurves = asset is GeneratorGroup { Curves: not null },
                    CapacityKwh = asset is IStoring ? own.SecondSize : null,
                    Steps = device is SteppedDevice stepped
                        ? (stepped.Top, (int)Math.Round(states[installed.Column]), device.Injected(new([1], batch, 0))[0])
                        : (1, 1, power),
                });
            }
        }
        return attachments;
    }
}
