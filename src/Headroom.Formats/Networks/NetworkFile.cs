using Headroom.Formats.Inputs;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Networks;

/// <summary>A checked network, with all that was assumed or left out in reading it.</summary>
internal sealed record NetworkFile(Network Network, IReadOnlyList<Fault> Assumptions)
{
    /// <summary>What it was read from, such as "MATPOWER case".</summary>
    public string Format { get; init; } = "";

    /// <summary>For a built-in network, who published its figures.</summary>
    public string? Credit { get; init; }
}
