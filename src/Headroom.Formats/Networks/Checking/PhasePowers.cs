using System.Numerics;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Networks.Checking;

/// <summary>Loads and generators of the formats in which each has three phases.</summary>
internal static class PhasePowers
{
    /// <summary>
    /// What one becomes in a draft: a part for each leg where they differ, each with its own power. A balanced draft takes
    /// their sum.
    /// </summary>
    /// <param name="draft">Which knows by now whether it has phases.</param>
    /// <param name="bus">Where it stands.</param>
    /// <param name="powers">The total, or that of each phase.</param>
    /// <param name="law">How it follows its voltage on three phases.</param>
    /// <param name="isDelta">Whether each phase is connected to the next, and not to earth.</param>
    public static IEnumerable<(Complex Power, LoadWiring? Wiring)> Parts(
        NetworkDraft draft, int bus, Complex[] powers, VoltageLaw law, bool isDelta = false)
    {
        Leg[] legs = [.. Enumerable.Range(1, 3).Select(node => new Leg(node, isDelta ? (node % 3) + 1 : 0))];
        LoadWiring whole = new(legs, draft.Kv(bus) / (isDelta ? 1 : Math.Sqrt(3)), law);
        return !draft.HasPhases || !Differ(powers)
            ? [(powers.Aggregate(Complex.Zero, (sum, each) => sum + each), draft.HasPhases ? whole : null)]
            : powers.Zip(legs, (each, leg) => (each, (LoadWiring?)(whole with { Legs = [leg] })));
    }

    public static bool Differ(IEnumerable<Complex> powers) => powers.Distinct().Skip(1).Any();

    /// <summary>Gives a draft phases, unless its file's own tool could not solve them. That is then named.</summary>
    /// <param name="draft">With no branch yet.</param>
    /// <param name="uneven">The names of the elements whose phases differ.</param>
    /// <param name="lacks">What stands against solving them; asked only if there are any.</param>
    public static void Choose(NetworkDraft draft, string[] uneven, IEnumerable<string> lacks)
    {
        draft.IsUsuallyBalanced = true;
        if (uneven.Length == 0)
            return;
        string[] found = [.. lacks];
        draft.HasPhases = found.Length == 0;
        foreach (string name in draft.HasPhases ? [] : uneven)
            draft.Assume(
                name, "unbalanced elements are spread evenly over the phases",
                $"To solve each phase, the file's own tool needs {Words.List(found)}");
    }
}
