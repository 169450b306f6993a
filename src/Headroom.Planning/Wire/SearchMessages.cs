using Headroom.Planning.Candidates;
using Headroom.Planning.Stages;
using Headroom.Search;

namespace Headroom.Planning.Wire;

/// <summary>Between the upper level's state and its message.</summary>
internal static class SearchMessages
{
    public static SearchData Write(Exploration search, Translator translator)
    {
        // Turns hold much the same lists, so each item is written once.
        (Pool<Candidate> candidates, Pool<Improvement> improvements) = (new(), new());
        candidates.Places(search.Front);
        Convergence convergence = search.Convergence;
        return new SearchData
        {
            Islands =
            {
                search.Islands.Select(island => new IslandData
                {
                    Optimiser = island.State is { } state ? Write(state) : null,
                    Walkers = { candidates.Places(island.Walkers) },
                    Newcomers = { candidates.Places(island.Newcomers) },
                }),
            },
            Turns =
            {
                search.Turns.Select(turn => new TurnData
                {
                    Kind = (int)turn.Kind,
                    Island = turn.Island,
                    Generation = turn.Generation,
                    Front = { candidates.Places(turn.Front) },
                    Walkers = { candidates.Places(turn.Walkers) },
                    Improvements = { improvements.Places(turn.Improvements) },
                    Pace = Write(turn.Pace),
                }),
            },
            LastFront = { candidates.Places(search.LastFront) },
            Front = { search.Front.Select(translator.Write) },
            Others = { candidates.Items.Skip(search.Front.Count).Select(translator.Write) },
            Pace = Write(search.Pace),
            LatestImprovements = { improvements.Places(search.Improvements) },
            Improvements = { improvements.Items.Select(Translator.Write) },
            GenerationEffort = search.Effort,
            ProbeAt = search.ProbeAt,
            Generation = convergence.Generation,
            Effort = convergence.Effort,
            ImprovedAt = convergence.Improved.Generation,
            ImprovedAtEffort = convergence.Improved.Effort,
            Gain = convergence.Gain,
            History = { convergence.Outlines.Select(Write) },
        };
    }

    public static Exploration Read(SearchData stored, SearchSpace space, Translator translator)
    {
        SearchData data = stored.Islands.Count > 0 ? stored : AsOneIsland(stored);
        List<Candidate> all = [.. data.Front.Concat(data.Others).Select(translator.Read)];
        List<Candidate> At(IEnumerable<int> places) => [.. places.Select(place => all[place])];
        Improvement[] improvements = [.. data.Improvements.Select(Translator.Read)];
        Exploration search = new(space)
        {
            Front = all[..data.Front.Count],
            LastFront = At(data.LastFront),
            Turns =
            [
                .. data.Turns.Select(turn => new Turn(
                    (TurnKind)turn.Kind, turn.Island, turn.Generation, At(turn.Front), At(turn.Walkers),
                    [.. turn.Improvements.Select(place => improvements[place])], Read(turn.Pace))),
            ],
            Pace = Read(data.Pace),
            Improvements = [.. data.LatestImprovements.Select(place => improvements[place])],
            Effort = data.GenerationEffort,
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
        foreach ((Island island, IslandData saved) in search.Islands.Zip(data.Islands))
        {
            (island.State, island.Walkers, island.Newcomers) =
                (saved.Optimiser is null ? null : Read(saved.Optimiser), At(saved.Walkers), At(saved.Newcomers));
        }
        return search;
    }

    /// <summary>A search of format 1, which stands between two generations.</summary>
    private static SearchData AsOneIsland(SearchData old) => new(old)
    {
        Others = { old.Walkers },
        Islands =
        {
            new IslandData { Optimiser = old.Optimiser, Walkers = { Enumerable.Range(old.Front.Count, old.Walkers.Count) } },
        },
        LastFront = { Enumerable.Range(0, old.Front.Count) },
        Pace = new PaceData(),
    };

    private static PaceData Write(Pace pace) => new() { Anneal = pace.Anneal, Fill = pace.Fill, Breed = pace.Breed };

    private static Pace Read(PaceData data) => new(data.Anneal, data.Fill, data.Breed);

    private static OptimiserData Write(SearchState state) => new()
    {
        Generation = state.Generation,
        Random = state.Random,
        Population = { state.Population.Select(Write) },
        Archive = { state.Archive.Select(Write) },
        Asked = { state.Asked.Select(Translator.Write) },
        Positions = { state.Positions.Select(Translator.Write) },
        Velocities = { state.Velocities.Select(Translator.Write) },
        Centres = { state.Centres },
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

    /// <summary>Numbers objects in the order in which it meets them.</summary>
    private sealed class Pool<T>
        where T : class
    {
        private readonly OrderedDictionary<T, int> places = new(ReferenceEqualityComparer.Instance);

        public IEnumerable<T> Items => places.Keys;

        public int[] Places(IEnumerable<T> items) =>
            [.. items.Select(item => places.TryAdd(item, places.Count) ? places.Count - 1 : places[item])];
    }
}
