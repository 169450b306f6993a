using Headroom.Grid.Networks;
using Headroom.Numerics;

namespace Headroom.Formats.Networks.OpenDss;

/// <summary>The lines of a circuit. Thousands share a few codes and geometries, each of which is worked out once.</summary>
internal sealed class DssLines(DssCircuit circuit)
{
    private const double MostMicrosiemens = 1e12;

    private readonly double frequencyHz = circuit.FrequencyHz;
    private readonly Dictionary<DssElement, DssLine> codes = [];
    private readonly Dictionary<(string Conductors, EarthModel Model, double OhmMetres), LineConstants> constants = [];

    public DssLine Of(DssElement element) => DssLine.Of(
        element, frequencyHz, code => codes.TryGetValue(code, out DssLine? known) ? known : codes[code] = Of(code));

    /// <summary>With all its conductors, open or closed, and the rating of those of its geometry.</summary>
    public (LineWiring Wiring, double? ConductorsA) Wire(DssElement element, DssLine line)
    {
        LineConstants? conductors = line.Layout is { } layout ? ConstantsOf(element, layout) : null;
        (ComplexMatrix ohm, ComplexMatrix microsiemens) = line.Whole(frequencyHz, conductors);
        if (Enumerable.Range(0, ohm.Size * ohm.Size)
            .Any(at => microsiemens[at / ohm.Size, at % ohm.Size].Size() > MostMicrosiemens))
            element.Settings[^1].Refuse(
                $"ends {element.FullName}, whose charging cannot be", "Check its capacitances and length");
        int[] Nodes(string terminal) => DssTerminal.Of(element, terminal).Nodes(ohm.Size, ohm.Size);
        return (new(Nodes("bus1"), Nodes("bus2"), ohm, microsiemens), conductors?.NormalA);
    }

    private LineConstants ConstantsOf(DssElement line, DssSetting layout)
    {
        DssSetting[] own =
        [
            layout,
            .. line.Settings.SkipWhile(setting => !ReferenceEquals(setting, layout))
                .Where(setting => layout.Name == "spacing" && setting.Name is "wires" or "cncables" or "tscables"),
        ];
        EarthModel model = line.Word("earthmodel") switch
        {
            "" or ['d', ..] => EarthModel.Deri,
            ['f', ..] => EarthModel.FullCarson,
            _ => EarthModel.Carson,
        };
        (string, EarthModel, double OhmMetres) key =
            (string.Join('\n', own.Select(setting => $"{setting.Name}={setting.Word}")), model, line.Number("rho", 100));
        if (!constants.TryGetValue(key, out LineConstants? known))
            constants[key] = known = new DssGeometry(circuit, own).Constants(new EarthReturn(model, key.OhmMetres, frequencyHz));
        return known;
    }
}
