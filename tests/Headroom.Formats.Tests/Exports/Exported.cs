using System.Text;
using Headroom.Formats.Exports;
using Headroom.Formats.Networks;
using Headroom.Formats.Tests.Networks;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Tests.Exports;

/// <summary>Writes cases in memory, and reads them back.</summary>
internal static class Exported
{
    public static CaseFiles As(this GridCase grid, string path) => CaseFiles.Of(grid, CaseFiles.FormatOf(path), path);

    public static CaseFiles As(this Network network, string path) => new GridCase(network, network.Name).As(path);

    public static NetworkFile ReadBack(this CaseFiles files) => NetworkText.Read([.. files.Files]);

    public static string Text(this CaseFiles files) => Encoding.UTF8.GetString(files.Files[0].Content);

    public static string Warned(this CaseFiles files) => string.Join('\n', files.Warnings);

    /// <summary>By each bus's name, which is its id where the format has numbered it.</summary>
    public static Dictionary<string, double?> Voltages(this NetworkFile file) =>
        file.Network.Buses.Zip(file.Solve().VoltagesPu)
            .ToDictionary(each => each.First.Label ?? each.First.Id, each => each.Second);
}
