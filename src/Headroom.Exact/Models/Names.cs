using Headroom.Grid.Networks;

namespace Headroom.Exact.Models;

/// <summary>Ids, in names that every LP and MPS reader takes. Any other id is replaced by its position, as .12.</summary>
internal static class Names
{
    private const int Longest = 40;

    public static string Of(string id, int index) =>
        id.Length <= Longest && id.All(char.IsAsciiLetterOrDigit) ? id : $".{index + 1}";

    public static string BusName(this Network network, int bus) => Of(network.Buses[bus].Id, bus);

    public static string BranchName(this Network network, int branch) => Of(network.Branches[branch].Id, branch);
}
