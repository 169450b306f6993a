using System.Globalization;
using Headroom.Formats.Inputs;
using Headroom.Formats.Networks.Checking;
using Headroom.Formats.Series;
using Headroom.Formats.Tables;

namespace Headroom.Formats.Networks.OpenDss;

/// <summary>The load shapes that elements follow, as the network's series. A shape shorter than the longest repeats.</summary>
internal sealed class DssProfiles(DssCircuit circuit, DssShapes shapes, NetworkDraft draft)
{
    private const double MaxCells = 2e8, MaxRows = 5e6;

    /// <summary>By shape, and by the powers that its points are divided by, the name of the profile.</summary>
    private readonly OrderedDictionary<(DssElement Shape, double Kw, double Kvar), string> names = [];
    private readonly Dictionary<DssElement, (double Kw, double Kvar)> firstFollowers = [];

    /// <summary>The profiles whose loads have one column for each kind of power.</summary>
    private readonly HashSet<string> split = [];

    /// <summary>The profile of an element that has this power; null where it follows no shape.</summary>
    public string? Of(DssElement element, double kw, double kvar)
    {
        if ((element.Last("yearly") ?? element.Last("daily"))?.Word is not { } name || name == "none"
            || (draft.HasPhases && element.Word("status") is ['f', ..]))
            return null;
        if (circuit.Known($"loadshape.{name}") is not { } shape || !DssShapes.HasPoints(shape))
        {
            draft.Assume(
                element.FullName, "the script has no points for the shapes of these elements, whose names are their profiles",
                "Give a study columns of those names, in lower case");
            return name;
        }
        (double Kw, double Kvar) unit = element.Kind != "pvsystem" && DssShapes.IsActual(shape) ? (kw, kvar) : (1, 1);
        if (!firstFollowers.TryAdd(shape, unit) && firstFollowers[shape] != unit)
        {
            if (draft.HasPhases)
                name = $"{name}@{element.FullName.ToLowerInvariant()}";
            else
                draft.Assume(element.FullName, "these follow a shape of actual kW in proportion to its first follower's power");
            unit = draft.HasPhases ? unit : firstFollowers[shape];
        }
        name = names.TryAdd((shape, unit.Kw, unit.Kvar), name) ? name : names[(shape, unit.Kw, unit.Kvar)];
        if (element.Kind == "load" && DssShapes.HasReactive(shape))
            split.Add(name);
        Note(element, shape, unit);
        return name;
    }

    public void AddSeries()
    {
        if (names.Count > 0)
            draft.Series.Add(new StoredSeries($"{draft.File}, load shapes", Csv));
    }

    private void Note(DssElement element, DssElement shape, (double Kw, double Kvar) unit)
    {
        if (element.Kind == "pvsystem")
            draft.Assume(
                element.FullName, "the shapes of these scale their power as given, with no new cut-out, efficiency or limit");
        else if (element.Kind == "generator" && DssShapes.HasReactive(shape))
            draft.Assume(element.FullName, "the reactive power of these generators follows mult, and not qmult");
        if (!draft.HasPhases && element.Kind != "pvsystem" && DssShapes.IsActual(shape))
            draft.Assume(element.FullName, "these have their power as written, where OpenDSS would take their shape's peak");
        if (unit.Kw == 0 || (unit.Kvar == 0 && DssShapes.HasReactive(shape)))
            draft.Assume(element.FullName, "a power that is 0 as given stays 0, though these follow a shape of actual powers");
    }

    private byte[] Csv()
    {
        Dictionary<DssElement, DssShape> points =
            names.Keys.Select(key => key.Shape).Distinct().ToDictionary(shape => shape, shapes.Read);
        List<(string Name, DssShape Shape, double[] Values, double Unit)> columns = [];
        foreach (((DssElement named, double kw, double kvar), string name) in names)
        {
            DssShape shape = points[named];
            columns.Add((split.Contains(name) ? $"{name}_pload" : name, shape, shape.P, kw));
            if (split.Contains(name))
                columns.Add(($"{name}_qload", shape, shape.Q!, kvar));
        }
        DssShape[] varying =
            [.. points.Values.Where(shape => shape.P.Length > 1).DefaultIfEmpty(new(new double[24], null, null, 1))];
        double stepS = Math.Max(1, Math.Round(3600 * varying.Min(shape => shape.StepH))), stepH = stepS / 3600;
        double lengthH = varying.Max(shape => shape.LengthH), rows = Math.Max(1, Math.Round(lengthH / stepH));
        if (rows > MaxRows || rows * columns.Count > MaxCells || rows * stepH > 1e6)
            throw new InputException(
                draft.File, "",
                $"its load shapes span {lengthH:G6} hours in steps of {stepS:G6} s, which is too much for one series",
                "Give them one interval, or name a file under scenarios.series");
        using MemoryStream content = new();
        using (CsvWriter csv = new(content))
        {
            csv.Row(columns.Select(column => column.Name).Prepend("time"));
            for (int row = 0; row < rows; row++)
            {
                csv.Text(TimeColumns.UndatedStart.AddSeconds(row * stepS).ToString("s", CultureInfo.InvariantCulture));
                foreach ((_, DssShape shape, double[] values, double unit) in columns)
                    csv.Number(unit == 0 ? 0 : shape.At(values, row * stepH, (row + 1) * stepH) / unit);
                csv.EndRow();
            }
        }
        return content.ToArray();
    }
}
