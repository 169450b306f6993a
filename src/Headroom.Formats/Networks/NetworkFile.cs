using Headroom.Formats.Inputs;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Networks;

/// <summary>A checked network, with all that was assumed or left out in reading it.</summary>
internal sealed record NetworkFile(Network Network, IReadOnlyList<Fault> Assumptions)
{
    /// <summary>What it was read from, such as "MATPOWER case".</summary>
    public string Format { get; init; } = "";

    /// <summary>The time series that it holds, which <c>scenarios.from_network</c> joins on time.</summary>
    public IReadOnlyList<StoredSeries> Series { get; init; } = [];

    /// <summary>Whether the plain power flow of its own tool is a balanced one, whatever phases it has.</summary>
    public bool IsUsuallyBalanced { get; init; }

    /// <summary>For a built-in network, who published its figures.</summary>
    public string? Credit { get; init; }
}

/// <summary>A table of times and profiles that came with a network.</summary>
/// <param name="Name">For messages: its file, or its place in one.</param>
/// <param name="Csv">Gives it as a CSV file. It is parsed only when a study or <c>convert</c> asks for it.</param>
internal sealed record StoredSeries(string Name, Func<byte[]> Csv);
