using Headroom.Numerics;

namespace Headroom.Formats.Networks.OpenDss;

/// <summary>Which conductor lies where: by a line geometry, or by a line's own spacing and wires.</summary>
internal sealed class DssGeometry
{
    private const double MetresInFoot = 0.3048;

    private readonly DssCircuit circuit;
    private readonly DssSetting layout;
    private Place[] places = [new()];
    private int active, phases;
    private double lastMetres = MetresInFoot;
    private double? normalA;
    private bool reduces;

    /// <param name="circuit">Has the wires and cables.</param>
    /// <param name="ofLine">A line's geometry; or its spacing, and then its wires and cables.</param>
    public DssGeometry(DssCircuit circuit, DssSetting[] ofLine)
    {
        (this.circuit, layout, reduces) = (circuit, ofLine[0], ofLine[0].Name == "spacing");
        if (reduces && circuit.Named("linespacing", layout) is { } spacing)
        {
            Resize(spacing.Whole("nconds", 3, 1, DssElement.MaxPhases));
            phases = spacing.Whole("nphases", 3, 1, DssElement.MaxPhases);
        }
        foreach (DssSetting setting in reduces ? ofLine : circuit.Named("linegeometry", layout)?.Settings ?? [])
            Apply(setting);
    }

    public LineConstants Constants(EarthReturn earth)
    {
        Conductor[] conductors =
        [
            .. from place in places
               where place.Data is not null
               select DssConductors.Of(place.Data!, place.X * (place.Metres ?? 1), place.Height * (place.Metres ?? 1)),
        ];
        string? flaw = conductors.Length < places.Length ? "lacks a wire or cable for one of its conductors"
            : conductors.DistinctBy(each => (each.X, each.Height)).Count() < conductors.Length ? "has two conductors in one place"
            : conductors.All(each => each.Screen is null) && conductors.Any(each => each.Height <= 0)
                ? "has a wire that is not above ground"
            : null;
        int kept = reduces && phases > 0 ? Math.Min(phases, places.Length) : places.Length;
        ComplexMatrix unknown = new(kept, (_, _) => double.NaN);
        LineConstants constants = flaw is null ? LineConstants.Of(conductors, kept, earth) : new(unknown, unknown);
        if (!constants.Ohm.IsFinite || !constants.Nanofarads.IsFinite)
            layout.Refuse(flaw ?? "has a conductor whose resistance or size is missing, or cannot be", "Check its conductors");
        return constants with { NormalA = normalA ?? conductors.FirstOrDefault()?.NormalA };
    }

    private static string KindOf(DssSetting setting) =>
        setting.Name[0] switch { 'w' => "wiredata", 'c' => "cndata", _ => "tsdata" };

    private void Resize(int count) =>
        (places, active, lastMetres) = ([.. Enumerable.Range(0, count).Select(_ => new Place())], 0, MetresInFoot);

    private void Apply(DssSetting setting)
    {
        switch (setting.Name)
        {
            case "nconds":
                Resize(setting.Whole(1, DssElement.MaxPhases));
                break;
            case "nphases":
                phases = setting.Whole(1, DssElement.MaxPhases);
                break;
            case "cond":
                active = setting.Whole(1, places.Length) - 1;
                places[active].Metres ??= lastMetres;
                break;
            case "x":
                places[active].X = setting.Number();
                break;
            case "h":
                places[active].Height = setting.Number();
                break;
            case "units":
                places[active].Metres = lastMetres = setting.Metres() ?? 1;
                break;
            case "normamps":
                normalA = setting.Number();
                break;
            case "reduce":
                reduces = setting.IsYes;
                break;
            case "wire" or "cncable" or "tscable":
                places[active].Data = circuit.Named(KindOf(setting), setting);
                break;
            case "wires" or "cncables" or "tscables":
                // After cables, wires are the bare neutrals.
                int first = setting.Name == "wires" && places[0].Data is { Kind: not "wiredata" } ? phases : 0;
                foreach ((Place place, DssSetting name) in places.Skip(first).Zip(setting.Entries()))
                    place.Data = circuit.Named(KindOf(setting), name);
                break;
            case "spacing" when circuit.Named("linespacing", setting) is { } spacing:
                Space(spacing, setting);
                break;
        }
    }

    private void Space(DssElement spacing, DssSetting setting)
    {
        (double[] x, double[] heights) = (spacing.Last("x")?.Numbers() ?? [], spacing.Last("h")?.Numbers() ?? []);
        if (spacing.Number("nconds", 3) != places.Length)
            setting.Refuse($"does not have {places.Length} conductors", "Give both the same nconds");
        lastMetres = spacing.Last("units", "nconds") is { Name: "units" } unit ? unit.Metres() ?? 1 : MetresInFoot;
        foreach ((int at, Place place) in places.Index())
            (place.X, place.Height, place.Metres) = (x.ElementAtOrDefault(at), heights.ElementAtOrDefault(at), lastMetres);
    }

    private sealed class Place
    {
        public DssElement? Data { get; set; }

        public double X { get; set; }

        public double Height { get; set; }

        public double? Metres { get; set; }
    }
}
