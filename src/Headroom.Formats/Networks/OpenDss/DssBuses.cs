using Headroom.Formats.Networks.Checking;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Networks.OpenDss;

/// <summary>OpenDSS has no list of buses: a bus exists once named, and takes its voltage from the way to the source.</summary>
internal sealed class DssBuses(DssCircuit circuit, NetworkDraft draft)
{
    /// <summary>A listed voltage base further than this from a winding's voltage is that of another level.</summary>
    private const double NearBase = 0.2;

    private readonly Dictionary<string, int> indices = new(StringComparer.OrdinalIgnoreCase);
    private readonly double[] basesKv = circuit.Options.GetValueOrDefault("voltagebases")?.Numbers() ?? [];

    /// <summary>Whether the source has one phase, so that the whole circuit is one phase of a balanced network.</summary>
    public bool IsPerPhase { get; } = circuit.All("vsource").FirstOrDefault()?.Number("phases", 3) == 1;

    /// <summary>The bus of a terminal such as 632.1.2.3, under the spelling that named it first.</summary>
    public int At(DssElement element, string? terminal)
    {
        string name = terminal?.Split('.')[0] ?? "";
        if (name.Length == 0)
        {
            draft.Refuse(element.Origin, $"{element.FullName} lacks a bus", "Give each of its terminals one");
            return NetworkDraft.NoBus;
        }
        if (!indices.TryGetValue(name, out int bus))
        {
            (double, double)? position = circuit.Positions.TryGetValue(name, out (double, double) known) ? known : null;
            indices[name] = bus = draft.AddBus(new Bus(name, NetworkDraft.PlaceholderKv) { Position = position }, element.Origin);
        }
        return bus;
    }

    /// <summary>Refuses an element that is not on all the phases of the source.</summary>
    public bool IsBalanced(DssElement element, double phases, params string?[] terminals)
    {
        string[] all = IsPerPhase ? ["1"] : ["1", "2", "3"];
        string? odd =
            terminals.FirstOrDefault(terminal => terminal?.Split('.').Skip(1).Take(all.Length).Except(all).Any() == true);
        if (phases == all.Length && odd is null)
            return true;
        string how = phases == all.Length ? $"is connected to {odd}" : $"has {phases} phase{(phases == 1 ? "" : "s")}";
        draft.Refuse(
            element.Origin,
            $"{element.FullName} {how}, so the circuit is unbalanced",
            "Headroom models balanced three-phase networks");
        return false;
    }

    /// <summary>Each bus's kV: that of a source or a winding, carried along the lines, or the listed base near to it.</summary>
    /// <param name="known">Buses with the rated voltage of what stands there; the first to reach a bus counts.</param>
    /// <param name="lines">They join buses of one voltage.</param>
    public void SetVoltages(IEnumerable<(int Bus, double Kv)> known, IEnumerable<Branch> lines)
    {
        ILookup<int, int> neighbours = lines.SelectMany(line => new[] { (line.From, line.To), (line.To, line.From) })
            .ToLookup(pair => pair.Item1, pair => pair.Item2);
        HashSet<int> reached = [NetworkDraft.NoBus];
        foreach ((int start, double ratedKv) in known)
        {
            double kv = basesKv.Where(each => Math.Abs(each - ratedKv) < NearBase * ratedKv).DefaultIfEmpty(ratedKv)
                .MinBy(each => Math.Abs(each - ratedKv));
            for (Stack<int> waiting = new([start]); waiting.TryPop(out int bus);)
            {
                if (!reached.Add(bus))
                    continue;
                draft.Buses[bus] = (draft.Buses[bus].Item with { Kv = kv }, draft.Buses[bus].Origin);
                foreach (int next in neighbours[bus])
                    waiting.Push(next);
            }
        }
    }
}
