using Headroom.Formats.Networks.Checking;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Networks.OpenDss;

/// <summary>OpenDSS has no list of buses: a bus exists once named.</summary>
internal sealed class DssBuses(DssCircuit circuit, NetworkDraft draft)
{
    private readonly OrderedDictionary<string, int> indices = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>All but those of the reader's own.</summary>
    public IEnumerable<int> Named => indices.Values;

    /// <summary><see cref="NetworkDraft.NoBus"/> where nothing has named it.</summary>
    public int Find(string name) => indices.GetValueOrDefault(name, NetworkDraft.NoBus);

    /// <summary>A bus keeps the spelling that named it first.</summary>
    public int At(DssElement element, string name)
    {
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
}
