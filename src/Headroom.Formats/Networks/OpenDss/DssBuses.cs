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
            indices[name] = bus = Add(name, name, element.Origin);
        return bus;
    }

    /// <summary>The point inside a transformer where its windings meet. It is no place, so its band is wide.</summary>
    public int AddStar(DssElement transformer, string beside)
    {
        int bus = Add($"{transformer.Name}.star", beside, transformer.Origin);
        draft.NarrowBand(bus, 0.5, 1.5);
        return bus;
    }

    private int Add(string id, string place, Origin origin) => draft.AddBus(
        new Bus(id, NetworkDraft.PlaceholderKv)
        {
            Position = circuit.Positions.TryGetValue(place, out (double, double) known) ? known : null,
        },
        origin);
}
