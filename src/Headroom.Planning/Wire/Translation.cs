using Headroom.Model.Plans;
using Headroom.Planning.Candidates;
using Headroom.Search;

namespace Headroom.Planning.Wire;

/// <summary>Between the planner's types and their messages.</summary>
internal static class Translation
{
    public static Numbers ToData(this double[] values) => new() { Values = { values } };

    public static double[] ToArray(Numbers numbers) => [.. numbers.Values];

    public static PlanData ToData(this Plan plan) => new()
    {
        Open = { plan.Open },
        Generators = { plan.Generators.Select(unit => ToData(new Unit(unit.Group, unit.Bus, unit.Kw))) },
        Sops = { plan.Sops.Select(sop => ToData(new Unit(0, sop.Branch, sop.Kva))) },
        Capacitors = { plan.Capacitors.Select(bank => ToData(new Unit(0, bank.Bus, bank.Kvar))) },
    };

    public static Plan ToPlan(this PlanData data) => new(
        [.. data.Open],
        [.. data.Generators.Select(unit => new GeneratorUnit(unit.Kind, unit.Site, unit.Size))],
        [.. data.Sops.Select(unit => new Sop(unit.Site, unit.Size))],
        [.. data.Capacitors.Select(unit => new CapacitorBank(unit.Site, unit.Size))]);

    public static DesignData ToData(this Design design) =>
        new() { Open = { design.Open }, Units = { design.Units.Select(ToData) }, Appetite = design.HostingWeight };

    public static Design ToDesign(this DesignData data) =>
        new([.. data.Open], [.. data.Units.Select(unit => new Unit(unit.Kind, unit.Site, unit.Size))], data.Appetite);

    public static FindData ToData(this Candidate candidate) => new()
    {
        Design = candidate.Design.ToData(),
        Plan = (candidate.Plan with { Open = [] }).ToData(),
        Objectives = { candidate.Score.Objectives },
        Violation = candidate.Score.Violation,
    };

    public static Candidate ToCandidate(this FindData data)
    {
        Design design = data.Design.ToDesign();
        return new Candidate(design, data.Plan.ToPlan() with { Open = design.Open }, new Score([.. data.Objectives], data.Violation));
    }

    public static OptimiserData ToData(this SearchState state) => new()
    {
        Generation = state.Generation,
        Random = state.Random,
        Population = { state.Population.Select(ToData) },
        Archive = { state.Archive.Select(ToData) },
        Asked = { state.Asked.Select(ToData) },
        Positions = { state.Positions.Select(ToData) },
        Velocities = { state.Velocities.Select(ToData) },
        Centres = { state.Centres },
    };

    public static SearchState ToState(this OptimiserData data) => new(data.Generation, data.Random)
    {
        Population = [.. data.Population.Select(ToIndividual)],
        Archive = [.. data.Archive.Select(ToIndividual)],
        Asked = [.. data.Asked.Select(ToArray)],
        Positions = [.. data.Positions.Select(ToArray)],
        Velocities = [.. data.Velocities.Select(ToArray)],
        Centres = [.. data.Centres],
    };

    private static UnitData ToData(Unit unit) => new() { Kind = unit.Kind, Site = unit.Site, Size = unit.Size };

    private static IndividualData ToData(Individual individual) =>
        new()
        {
            Genes = { individual.Genes },
            Objectives = { individual.Score.Objectives },
            Violation = individual.Score.Violation,
        };

    private static Individual ToIndividual(IndividualData data) =>
        new([.. data.Genes], new Score([.. data.Objectives], data.Violation));
}
