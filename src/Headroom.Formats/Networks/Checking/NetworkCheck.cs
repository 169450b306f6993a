using System.Numerics;
using Headroom.Formats.Inputs;
using Headroom.Grid.Networks;
using Headroom.Grid.Topologies;
using Headroom.Numerics;

namespace Headroom.Formats.Networks.Checking;

/// <summary>The one step in which every reader ends: it checks a draft, and makes it a network that can be solved.</summary>
internal static class NetworkCheck
{
    /// <summary>Far above any real figure in our units, and low enough that no product of a few of them overflows.</summary>
    private const double Absurd = 1e12;

    /// <exception cref="InputException">With the reader's faults and this step's.</exception>
    public static NetworkFile Finish(NetworkDraft draft, string name)
    {
        CheckValues(draft);
        CheckBranches(draft);
        VoltageCheck.CheckBands(draft);
        if (draft.Sources.Count == 0 && !draft.HasFaults)
            draft.Refuse(
                new Fault(draft.File, "", "the network has no source",
                    "Mark the bus that feeds it; in a table, by its source_pu"));
        // What hangs on a branch with an unknown end would only be reported a second time, as unsupplied.
        draft.ThrowIfFaulty();

        if (draft.HasPhases)
            PhaseCheck.Run(draft);
        VoltageCheck.CheckSetPoints(draft);
        Network network = new(
            name,
            [.. draft.Buses.Select(bus => bus.Item)],
            draft.HasPhases ? Banks.Merge(draft) : ParallelBranches.Merge(draft),
            [.. draft.Sources.GroupBy(source => source.Item.Bus).Select(sources => Combine([.. sources], draft))],
            [],
            [])
        {
            HasVoltageBase = draft.HasVoltageBase,
            Shunts = [.. draft.Shunts.Select(shunt => shunt.Item)],
        };
        network = network.HasPhases ? PhaseCheck.LockSplitPhases(network) : network;
        network = network.WithLoopsOf(branch => network.Branches[branch] is { Closed: true, Switchable: false });
        SupplyCheck.LeaveOutStranded(network, draft);
        network =
            WithPowers(network, (draft.Loads.Select(load => load.Item), draft.Generators.Select(generator => generator.Item)));
        SupplyCheck.Run(network, draft);
        draft.ThrowIfFaulty();
        network = WithPowers(network, OperatingPoint.Settle(network, draft));
        draft.ThrowIfFaulty();
        return new NetworkFile(network, draft.AllAssumptions())
        {
            Series = draft.Series,
            IsUsuallyBalanced = draft.IsUsuallyBalanced
        };
    }

    private static Network WithPowers(
        Network network, (IEnumerable<Load> Loads, IEnumerable<ExistingGenerator> Generators) powers) => network with
        {
            Loads = [.. powers.Loads.Where(load => load.PKw != 0 || load.QKvar != 0)],
            Generators =
                [.. powers.Generators.Where(generator => generator.HasPower || generator.Unscaled is not (null or (0, 0)))],
        };

    private static void CheckValues(NetworkDraft draft)
    {
        // After a reader's fault, NaN is its mark for a value that has been reported already.
        bool skipNaN = draft.HasFaults;
        foreach ((Bus bus, Origin origin) in draft.Buses)
        {
            Within(origin, $"the kV of bus '{bus.Id}'", bus.Kv, 0.001, 2000);
            Finite(origin, $"the shunt of bus '{bus.Id}'", bus.ShuntKw, bus.ShuntKvar);
            Finite(origin, $"the position of bus '{bus.Id}'", bus.Position?.X ?? 0, bus.Position?.Y ?? 0);
            Within(origin, $"the lowest voltage of bus '{bus.Id}' in pu", bus.MinPu ?? 1, 0, 1.5);
            Within(origin, $"the highest voltage of bus '{bus.Id}' in pu", bus.MaxPu ?? 1, 0.5, 2);
        }
        HashSet<int> starPoints = StarPoints(draft);
        foreach ((Branch branch, Origin origin) in draft.Branches)
        {
            double leastOhm = starPoints.Contains(branch.From) || starPoints.Contains(branch.To) ? -Absurd : 0;
            Within(origin, $"the resistance of branch '{branch.Id}'", branch.ROhm, leastOhm, Absurd);
            Finite(origin, $"the reactance or charging of branch '{branch.Id}'", branch.XOhm, branch.GUs, branch.BUs);
            Finite(origin, $"the phase shift of branch '{branch.Id}'", branch.ShiftDegrees);
            Within(origin, $"the off-nominal ratio of branch '{branch.Id}'", branch.Ratio, 0.5, 2);
            Within(origin, $"the length of branch '{branch.Id}'", branch.LengthKm ?? 0, 0, Absurd);
            foreach (double? rating in (ReadOnlySpan<double?>)
                [branch.MaxA, branch.FromMaxA, branch.MaxKva, branch.FromSwitchA, branch.ToSwitchA])
            {
                if (rating is { } given)
                    Within(origin, $"the rating of branch '{branch.Id}'", given, 1e-6, Absurd);
            }
            foreach (TapPosition tap in branch.Taps?.Positions ?? [])
            {
                string where = $"branch '{branch.Id}' on tap position {tap.Step}";
                Within(origin, $"the ratio of {where}", tap.Ratio, 0.5, 2);
                Within(origin, $"the resistance of {where}", tap.ROhm, leastOhm, Absurd);
                Finite(origin, $"the reactance or charging of {where}", tap.XOhm, tap.GUs, tap.BUs);
            }
        }
        foreach ((Source source, Origin origin) in draft.Sources)
        {
            Within(origin, "the source's voltage in pu", source.VoltagePu, 0.5, 1.5);
            Finite(origin, "the source's angle", source.AngleDegrees);
            Within(origin, "the source's resistance", source.ROhm, 0, Absurd);
            Within(origin, "the source's reactance", source.XOhm, 0, Absurd);
        }
        foreach (VoltageControl control in draft.VoltageControls)
            Within(draft.Generators[control.Generator].Origin, "the generator's voltage in pu", control.VoltagePu, 0.5, 1.5);
        foreach ((Load load, Origin origin) in draft.Loads)
            Finite(origin, "the load", load.PKw, load.QKvar);
        foreach ((ExistingGenerator generator, Origin origin) in draft.Generators)
        {
            (double kw, double kvar) = generator.Unscaled ?? default;
            Finite(origin, "the generator's power", generator.PKw, generator.QKvar, kw, kvar);
        }

        void Finite(Origin origin, string what, params ReadOnlySpan<double> values)
        {
            foreach (double value in values)
                Within(origin, what, value, -Absurd, Absurd);
        }

        void Within(Origin origin, string what, double value, double lowest, double highest)
        {
            if (double.IsNaN(value) ? !skipNaN : value < lowest || value > highest)
                draft.Refuse(
                    origin, $"{what} is {value:G6}, outside {lowest:G3} to {highest:G4}", "Check the value and its unit");
        }
    }

    /// <summary>
    /// Where the legs of a three-winding transformer may meet, one of which can have a negative resistance. The first leg has
    /// no ratio, so some formats take it for a line.
    /// </summary>
    private static HashSet<int> StarPoints(NetworkDraft draft) => !draft.Branches.Exists(each => each.Item.IsTransformer) ? [] :
    [
        .. from each in draft.Branches
           from bus in (int[])[each.Item.From, each.Item.To]
           group each.Item by bus into legs
           where legs.Count() == 3 && legs.Count(leg => leg.IsTransformer) >= 2
           select legs.Key,
    ];

    private static void CheckBranches(NetworkDraft draft)
    {
        Dictionary<string, Origin> seen = [];
        foreach ((Branch branch, Origin origin) in draft.Branches)
        {
            if (branch.Id.Length == 0)
                draft.Refuse(origin, "the branch has no id", "Give it one");
            else if (!seen.TryAdd(branch.Id, origin))
                draft.Refuse(
                    origin, $"branch '{branch.Id}' is given twice, first at {seen[branch.Id].Place}", "Give each its own id");
            if (branch.From == NetworkDraft.NoBus || branch.To == NetworkDraft.NoBus)
                continue;
            (Bus from, Bus to) = (draft.Buses[branch.From].Item, draft.Buses[branch.To].Item);
            if (branch.From == branch.To)
            {
                draft.Refuse(
                    origin, $"branch '{branch.Id}' goes from bus '{from.Id}' to the same bus", "Correct its 'from' or its 'to'");
            }
            else if (!branch.IsTransformer && Math.Abs(from.Kv - to.Kv) > 1e-9 * to.Kv && from.Kv > 0 && to.Kv > 0)
            {
                draft.Refuse(
                    origin,
                    $"line '{branch.Id}' joins bus '{from.Id}' at {from.Kv} kV to bus '{to.Id}' at {to.Kv} kV",
                    "Correct the kV, or make it a transformer; in a table, by 'transformer' in a column 'kind'");
            }
        }
    }

    /// <summary>The Thevenin equivalent of the sources on one bus.</summary>
    private static Source Combine((Source Item, Origin Origin)[] onBus, NetworkDraft draft)
    {
        Source[] sources = [.. onBus.Select(source => source.Item)];
        if (sources.Length == 1)
            return sources[0];
        string bus = draft.Buses[sources[0].Bus].Item.Id;
        draft.Assume(bus, "several sources on one bus count as their equivalent");
        Source[] ideal = [.. sources.Where(source => source.ROhm + source.XOhm < 1e-12)];
        FaultPower? fault = sources.All(source => source.Fault is not null)
            ? new(sources.Sum(source => source.Fault!.Value.Mva), sources.Average(source => source.Fault!.Value.Rx))
            : null;
        if (ideal.Length > 0)
            return ideal[0] with { Fault = fault };
        Complex admittance = 0;
        Complex current = 0;
        foreach (Source source in sources)
        {
            admittance += 1 / new Complex(source.ROhm, source.XOhm);
            current += source.VoltagePu * Phasors.At(source.AngleDegrees - sources[0].AngleDegrees)
                / new Complex(source.ROhm, source.XOhm);
        }
        Complex ohm = 1 / admittance;
        return new Source(sources[0].Bus, (current * ohm).Size(), ohm.Real, ohm.Imaginary)
        {
            Fault = fault,
            AngleDegrees = sources[0].AngleDegrees + LibraryMath.Degrees(current * ohm),
        };
    }
}
