using Headroom.Grid.Networks;

namespace Headroom.Grid.Flows;

/// <summary>What the buses draw before any device acts: their loads less their existing generators.</summary>
internal interface IDemand
{
    /// <summary>Writes a bus's demand, by lane.</summary>
    void At(int bus, Span<double> kw, Span<double> kvar);

    /// <summary>Writes the part of it that one element draws at its rated voltage: see <see cref="Network.Elements"/>.</summary>
    void Of(int element, Span<double> kw, Span<double> kvar);
}

/// <summary>With every profile at 1 and the loads scaled, in all lanes.</summary>
internal sealed class NominalDemand : IDemand
{
    private readonly (double Kw, double Kvar)[] buses, elements;

    public NominalDemand(Network network, double loadScale = 1)
    {
        buses = new (double, double)[network.Buses.Count];
        elements = new (double, double)[network.Loads.Count + network.Generators.Count];
        foreach ((int index, Load element) in network.Elements().Index())
        {
            double scale = index < network.Loads.Count ? loadScale : 1;
            (double kw, double kvar) = elements[index] = (scale * element.PKw, scale * element.QKvar);
            buses[element.Bus] = (buses[element.Bus].Kw + kw, buses[element.Bus].Kvar + kvar);
        }
    }

    public void At(int bus, Span<double> kw, Span<double> kvar) => Fill(buses[bus], kw, kvar);

    public void Of(int element, Span<double> kw, Span<double> kvar) => Fill(elements[element], kw, kvar);

    private static void Fill((double Kw, double Kvar) power, Span<double> kw, Span<double> kvar)
    {
        kw.Fill(power.Kw);
        kvar.Fill(power.Kvar);
    }
}
