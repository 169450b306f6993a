using System.Numerics;
using Headroom.Formats.Networks.Checking;
using Headroom.Grid.Flows;
using Headroom.Grid.Networks;
using Headroom.Grid.Topologies;
using Headroom.Numerics;

namespace Headroom.Formats.Exports;

/// <summary>Stand-ins for what a format lacks, which leave the power flow as it is. Each is named in a warning.</summary>
internal static class Equivalents
{
    /// <summary>Per unit on 1 kVA. Below it, rounding keeps a solver that inverts impedances from converging.</summary>
    private const double LeastImpedance = 1e-10;

    /// <summary>The user's branches: each of those in parallel by itself.</summary>
    public static IEnumerable<Branch> Lines(this Network network) =>
        network.Branches.SelectMany(branch => branch.Members()).Select(member => member.Line);

    /// <summary>One that is out of service, but cut at one end only, still draws its charging.</summary>
    public static bool IsEnabled(this Branch line) => line.InService || line.OpensAt != BranchEnds.Both;

    public static Branch WithEachLine(this Branch branch, Func<Branch, Branch> change) =>
        change(branch) with { Parallel = [.. branch.Parallel.Select(member => member with { Line = change(member.Line) })] };

    /// <summary>With more at some buses: what is injected there at 1 pu.</summary>
    public static Network WithShunts(this Network network, IEnumerable<(int Bus, Injection Power)> shunts)
    {
        Bus[] buses = [.. network.Buses];
        foreach ((int at, Injection power) in shunts)
            buses[at] = buses[at] with { ShuntKw = buses[at].ShuntKw - power.Kw, ShuntKvar = buses[at].ShuntKvar + power.Kvar };
        return network with { Buses = buses };
    }

    /// <summary>With each line as a format can hold it, and the admittance that this takes from it on its buses.</summary>
    public static Network WithLinesAs(this Network network, Func<Branch, Branch> held, string cause, GroupedWarnings warnings)
    {
        List<(int Bus, Injection Power)> shunts = [];
        foreach (Branch line in network.Lines())
        {
            (PerUnitBranch was, PerUnitBranch now) =
                (PerUnitBranch.Of(network, line, null), PerUnitBranch.Of(network, held(line), null));
            Complex Taken(int bus) => was.ShuntAt(bus, !line.Closed) - now.ShuntAt(bus, !line.Closed);
            if (Taken(line.From) == 0 && Taken(line.To) == 0)
                continue;
            foreach (int bus in (int[])[line.From, line.To])
                shunts.Add((bus, new Injection(-Taken(bus).Real, Taken(bus).Imaginary)));
            warnings.Add(line.Id, cause, extent: new("branch", (Taken(line.From) + Taken(line.To)).Real, "kW"));
        }
        return network.WithShunts(shunts) with { Branches = [.. network.Branches.Select(branch => branch.WithEachLine(held))] };
    }

    /// <summary>A transformer's core can draw power and magnetising current, but give neither.</summary>
    public static Branch WithPlainCore(Branch line) =>
        line.IsTransformer ? line with { GUs = Math.Max(0, line.GUs), BUs = Math.Min(0, line.BUs) } : line;

    public static bool IsShort(this Network network, Branch line) =>
        (BranchModel.Series(network, line)).Size() < LeastImpedance;

    /// <summary>A reactance adds no loss, and one this small moves no voltage.</summary>
    /// <param name="network">Whose short circuits get it.</param>
    /// <param name="warnings">Takes their ids.</param>
    /// <param name="isHeld">Those that the format can hold as they are.</param>
    public static Network WithoutShorts(this Network network, GroupedWarnings warnings, Func<Branch, bool>? isHeld = null)
    {
        Branch Widened(Branch line)
        {
            if (!network.IsShort(line) || isHeld?.Invoke(line) == true)
                return line;
            warnings.Add(line.Id, "branches with next to no impedance get a reactance of 1e-7 pu on 1 MVA");
            return line with { XOhm = LeastImpedance * BranchModel.BaseOhm(network, line.To) };
        }
        return network with { Branches = [.. network.Branches.Select(branch => branch.WithEachLine(Widened))] };
    }

    /// <summary>Each source that has an impedance stands on a new bus, behind a new branch.</summary>
    public static Network WithIdealSources(this Network network, GroupedWarnings warnings)
    {
        (List<Bus> buses, List<Branch> branches, List<Source> sources) = ([.. network.Buses], [.. network.Branches], []);
        UniqueNames ids = new([.. buses.Select(bus => bus.Id), .. network.BranchesById().Keys]);
        foreach (Source source in network.Sources)
        {
            if (source is { ROhm: 0, XOhm: 0 })
            {
                sources.Add(source);
                continue;
            }
            Bus fed = buses[source.Bus];
            string id = ids.Take($"source@{fed.Id}");
            sources.Add(new Source(buses.Count, source.VoltagePu) { AngleDegrees = source.AngleDegrees });
            branches.Add(new Branch(id, buses.Count, source.Bus, source.ROhm, source.XOhm, Closed: true) { Switchable = false });
            buses.Add(new Bus(id, fed.Kv) { Position = fed.Position });
            warnings.Add(id, "a source's impedance becomes a further bus and branch, whose loss Headroom does not count");
        }
        return network with { Buses = buses, Branches = branches, Sources = sources };
    }
}
