using Headroom.Planning.Candidates;
using Headroom.Planning.Stages;
using Headroom.Search;

namespace Headroom.Planning.Wire;

/// <summary>Between the upper level's state and its message.</summary>
internal static class SearchMessages
{
    public static SearchData Write(Exploration search, Translator translator)
    {
        (SearchState state, Convergence convergence) = (search.OptimiserState, search.Convergence);
        return new SearchData
        {
            Optimiser = new OptimiserData
            {
                Generation = state.Generation,
                Random = state.Random,
                Population = { state.Population.Select(Write) },
                Archive = { state.Archive.Select(Write) },
                Asked = { state.Asked.Select(Translator.Write) },
                Positions = { state.Positions.Select(Translator.Write) },
                Velocities = { state.Velocities.Select(Translator.Write) },
                Centres = { state.Centres },
            },
            Front = { search.Front.Select(translator.Write) },
            Walkers = { search.Walkers.Select(translator.Write) },
            ProbeAt = search.ProbeAt,
            Generation = convergence.Generation,
            Effort = convergence.Effort,
            ImprovedAt = convergence.Improved.Generation,
            ImprovedAtEffort = convergence.Improved.Effort,
            Gain = convergence.Gain,
            History = { convergence.Outlines.Select(Write) },
        };
    }

    public static Exploration Read(SearchData data, SearchSpace space, Translator translator) =>
        new(space, data.Optimiser is null ? null : Read(data.Optimiser))
        {
            Front = [.. data.Front.Select(translator.Read)],
            Walkers = [.. data.Walkers.Select(translator.Read)],
            ProbeAt = data.ProbeAt,
            Convergence =
            {
                Generation = data.Generation,
                Effort = data.Effort,
                Improved = (data.ImprovedAt, data.ImprovedAtEffort),
                Gain = data.Gain,
                Outlines = [.. data.History.Select(Read)],
            },
        };

    private static SearchState Read(OptimiserData data) => new(data.Generation, data.Random)
    {
        Population = [.. data.Population.Select(Read)],
        Archive = [.. data.Archive.Select(Read)],
        Asked = [.. data.Asked.Select(Translator.Read)],
        Positions = [.. data.Positions.Select(Translator.Read)],
        Velocities = [.. data.Velocities.Select(Translator.Read)],
        Centres = [.. data.Centres],
    };

    private static IndividualData Write(Individual each) =>
        new() { Genes = { each.Genes }, Objectives = { each.Score.Objectives }, Violation = each.Score.Violation };

    private static Individual Read(IndividualData data) => new([.. data.Genes], new Score([.. data.Objectives], data.Violation));

    private static GenerationData Write(FrontOutline each) => new()
    {
        Generation = each.Generation,
        Evaluations = each.Evaluations,
        FrontSize = each.FrontSize,
        Outline = { each.Points.Select(Translator.Write) },
    };

    private static FrontOutline Read(GenerationData data) =>
        new(data.Generation, data.Evaluations, data.FrontSize, [.. data.Outline.Select(Translator.Read)]);
}
