using Headroom.Grid.Topologies;
using Headroom.Operation.Assets.Generators;
using Headroom.Planning.Certificates;

namespace Headroom.Exact.Models;

/// <summary>A study as a program: its switches, its generators, and the power flow in some of its scenarios.</summary>
internal sealed class StudyModel
{
    /// <summary>Units of power in the whole network, so that each line's flow lies well within the solver's precision.</summary>
    private const double UnitsInNetwork = 20;

    /// <param name="study">Within <see cref="ExactScope"/>.</param>
    /// <param name="given">A radial configuration: the only one, unless the study's switching is static.</param>
    /// <param name="scenarios">Leaving one out relaxes the model.</param>
    /// <param name="isAc">Whether to add the equations that the cones relax, which are not convex.</param>
    public StudyModel(Study study, Topology given, IReadOnlyList<long> scenarios, bool isAc)
    {
        (Study, IsAc, IsHosting) = (study, isAc, ExactScope.IsHosting(study));
        ScenarioDemand demand = new(study.Network, study.Scenarios);
        double[][] demandsKw = [.. scenarios.Select(scenario => new ScenarioBatch(demand, [scenario])).Select(batch =>
            study.Network.Buses.Select((_, bus) => ScenarioRanges.DemandKva(demand, batch, bus).Real).ToArray())];
        double largestUnitKw = study.Generators.Select(group => group.Siting.MaxSize).DefaultIfEmpty().Max();
        BaseKva = Math.Max(
            1, Math.Max(demandsKw.Max(kw => kw.Sum(Math.Abs)), Math.Min(largestUnitKw, 10 * study.Network.NominalLoadKw))
                / UnitsInNetwork);

        Siting = new SitingModel(Formulation, study, BaseKva);
        bool anyInjection =
            Siting.Sites.Count > 0 || demandsKw[0].Any(kw => kw < 0) || study.Network.Buses.Any(bus => bus.ShuntKw < 0);
        Switching = new SwitchingModel(
            Formulation, given, study.Switching == Model.Studies.Switching.Static,
            bus => !anyInjection && demandsKw[0][bus] > BaseKva / 1000);
        foreach (Site site in Siting.Sites.Where(site => given.PlaceOf(site.Bus).Feeder < 0))
            Formulation.Equal(site.Built, 0);

        List<Sum> objective = [];
        foreach (long scenario in scenarios)
        {
            FlowModel flow = new(this, new ScenarioRanges(study, demand, scenario, Switching, Siting, BaseKva), scenario);
            foreach ((Metric metric, double weight) in IsHosting ? [] : study.Objectives[0].Terms)
            {
                objective.Add(weight * demand.WeightOf(scenario) * metric switch
                {
                    Metric.VoltageDeviation => flow.AddVoltageDeviation(),
                    Metric.LoadBalance => flow.LoadBalance,
                    _ => flow.LossKw,
                });
            }
        }
        Formulation.Objective = IsHosting ? -study.Objectives[0].Terms[0].Weight * BaseKva * Siting.TotalSize : Sum.Of(objective);
    }

    public Study Study { get; }

    public bool IsAc { get; }

    public bool IsHosting { get; }

    /// <summary>The model's unit of power.</summary>
    public double BaseKva { get; }

    public Formulation Formulation { get; } = new();

    public SitingModel Siting { get; }

    public SwitchingModel Switching { get; }

    /// <param name="solution">A value for each variable.</param>
    /// <param name="scale">Multiplies the generators that may have any size.</param>
    public Plan PlanIn(double[] solution, double scale = 1) =>
        new(Switching.OpenIn(solution), Siting.UnitsIn(solution, scale));
}
