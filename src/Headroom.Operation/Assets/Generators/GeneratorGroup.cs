using Headroom.Operation.Devices;

namespace Headroom.Operation.Assets.Generators;

/// <summary>A kind of generator that may be built, sized in kW. These are what a study asks the network to host.</summary>
internal sealed record GeneratorGroup : Asset, IOperable
{
    public GeneratorGroup(string name, Siting siting)
        : base(Generators, siting) => Name = name;

    public static AssetKind Generators { get; } = new(
        "generators", "generator", "generator", SiteKind.Bus, new("p_kw"), new("q_kvar"))
    { SizeUnit = "kW", IsHosted = true };

    public double MinPowerFactor { get; init; } = 1;

    public double? MaxKva { get; init; }

    /// <summary>Whether its curtailment is limited to a share above 0.</summary>
    public bool HasBudget => Curtailment is > 0 and < 1;

    /// <summary>The most reactive power per unit of active power: tan(acos pf), in portable arithmetic.</summary>
    public double KvarPerKw => Math.Sqrt(1 - (MinPowerFactor * MinPowerFactor)) / MinPowerFactor;

    /// <summary>The largest value of its profile.</summary>
    public double PeakIn(ScenarioTable table) => table.IndexOf(Profile) is >= 0 and var column ? table.Columns[column].Max() : 1;

    public Device CreateDevice(Unit unit, OperatingModel model) => new GeneratorDevice(unit, this, model);

    public override IEnumerable<string> Terms()
    {
        yield return Profile is null ? "constant output" : $"output follows profile {Profile}";
        yield return MinPowerFactor < 1 ? $"power factor down to {Words.Exact(MinPowerFactor)}" : "unity power factor";
        if (MaxKva is { } kva)
            yield return $"at most {Words.Exact(kva)} kVA";
        yield return Curtailment > 0 ? $"up to {Words.Percent(Curtailment)} of the energy curtailed" : "never curtailed";
    }
}

/// <summary>Generators come first among a study's assets and a plan's units, so their indices hold in either list.</summary>
internal static class Generation
{
    extension(Study study)
    {
        public GeneratorGroup[] Generators => [.. study.Assets.OfType<GeneratorGroup>()];

        public GeneratorGroup GroupOf(Unit generator) => (GeneratorGroup)study.Assets[generator.Group];
    }

    extension(Plan plan)
    {
        public Unit[] Generators => [.. plan.Of(GeneratorGroup.Generators)];

        public Plan WithGenerators(IEnumerable<Unit> generators) =>
            plan with { Units = [.. generators, .. plan.Units.Where(unit => !unit.Kind.IsHosted)] };
    }
}
