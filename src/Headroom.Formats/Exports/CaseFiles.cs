using Headroom.Formats.Inputs;
using Headroom.Formats.Networks.Checking;
using Headroom.Formats.Networks.Tabular;
using Headroom.Formats.Results;

namespace Headroom.Formats.Exports;

internal enum CaseFormat
{
    Folder,
    Pandapower,
    OpenDss,
    Matpower,
    GeoJson,
}

/// <summary>A case in one format, and what that could not hold.</summary>
internal sealed record CaseFiles(IReadOnlyList<(string Name, byte[] Content)> Files, IReadOnlyList<Fault> Warnings)
{
    public static CaseFormat FormatOf(string path) => Path.GetExtension(path).ToLowerInvariant() switch
    {
        ".json" => CaseFormat.Pandapower,
        ".dss" => CaseFormat.OpenDss,
        ".m" => CaseFormat.Matpower,
        ".geojson" => CaseFormat.GeoJson,
        _ => CaseFormat.Folder,
    };

    /// <param name="grid">What to write.</param>
    /// <param name="format">In which format.</param>
    /// <param name="path">The file or folder, as the user named it.</param>
    public static CaseFiles Of(GridCase grid, CaseFormat format, string path)
    {
        // A file holds its own warnings, so they name it alike wherever it is written.
        string name = format == CaseFormat.Folder ? path : Path.GetFileName(path);
        GroupedWarnings warnings = new(name);
        if (format != CaseFormat.GeoJson)
            Omitted.Operation(grid, warnings);
        if (format == CaseFormat.Folder)
        {
            Omitted.Devices(grid, warnings);
            return new(NetworkWriter.Files(grid.Folded(), grid.Series), warnings.All());
        }
        if (format != CaseFormat.GeoJson)
            Omitted.SeriesAndBase(grid, warnings);
        if (format is CaseFormat.OpenDss or CaseFormat.Matpower)
            Omitted.ProfilesAndIdleUnits(grid, warnings);
        if (format is CaseFormat.Pandapower or CaseFormat.Matpower)
            grid = grid.Balanced(name, warnings);
        if (format != CaseFormat.GeoJson && !grid.Network.HasPhases)
            grid = grid with { Network = grid.Network.WithLeastShifts() };
        ResultFile file = format switch
        {
            CaseFormat.Pandapower => PandapowerWriter.Of(grid, name, warnings),
            CaseFormat.OpenDss => OpenDssWriter.Of(grid, name, warnings),
            CaseFormat.Matpower => MatpowerWriter.Of(grid, name, warnings),
            _ => CaseMap.Of(grid, name, warnings),
        };
        using MemoryStream content = new();
        file.Write(content);
        return new([(name, content.ToArray())], warnings.All());
    }
}
