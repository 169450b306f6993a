using Headroom.Search.Fronts;
using Headroom.Search.Methods;

namespace Headroom.Search.Tests;

internal static class Searches
{
    public static IOptimiser Create(string method, SearchSetup setup, SearchState? state = null) => method switch
    {
        "nsga2" => new Nsga2(setup, state),
        "mopso" => new Mopso(setup, state),
        "momvo" => new Momvo(setup, state),
        _ => new DcHss(setup, state),
    };

    public static IOptimiser Run(this IOptimiser optimiser, int generations, Func<double[], Score> problem)
    {
        for (int t = 0; t < generations; t++)
            optimiser.Tell([.. optimiser.Ask().Select(genes => new Individual(genes, problem(genes)))]);
        return optimiser;
    }

    public static Score[] Front(this IOptimiser optimiser)
    {
        Score[] scores = [.. optimiser.Members.Select(member => member.Score)];
        return [.. Pareto.Front(scores).Select(i => scores[i])];
    }
}
