using Headroom.Grid.ShortCircuit;
using Headroom.Operation.Devices;

namespace Headroom.Operation.Assets.Generators;

/// <summary>A kind of generator that may be built, sized in kW. These are what a study asks the network to host.</summary>
internal record GeneratorGroup : Asset, IOperable
{
    public GeneratorGroup(string name, Siting siting)
        : base(Generators, siting) => Name = name;

    public static AssetKind Generators { get; } = new(
        "generators", "generator", "generator", SiteKind.Bus, new("p_kw"), new("q_kvar"))
    { SizeUnit = "kW", IsHosted = true };

    public double MinPowerFactor { get; init; } = 1;

    /// <summary>Its inverter's rating, where sizing and operation must keep to it.</summary>
    public double? MaxKva { get; init; }

    public VoltageCurve? VoltVar { get; init; }

    /// <summary>Its inverter's rating under a Volt-VAr curve, where the inverter keeps to it by itself.</summary>
    public double? VoltVarKva { get; init; }

    public double? RatedKva => MaxKva ?? VoltVarKva;

    public VoltageCurve? VoltWatt { get; init; }

    /// <summary>Its fault current over its rated current.</summary>
    public double FaultFactor { get; init; } = FaultLevels.UsualFactor;

    /// <summary>Null where it follows none.</summary>
    public InverterCurves? Curves =>
        VoltVar is null && VoltWatt is null ? null : new(VoltVar, VoltWatt, VoltVarKva ?? double.PositiveInfinity);

    /// <summary>Whether its curtailment is limited to a share above 0.</summary>
    public bool HasBudget => Curtailment is > 0 and < 1;

    /// <summary>The most reactive power per unit of active power: tan(acos pf), in portable arithmetic.</summary>
    public double KvarPerKw => Math.Sqrt(1 - (MinPowerFactor * MinPowerFactor)) / MinPowerFactor;

    /// <summary>The largest value of its profile.</summary>
    public double PeakIn(ScenarioTable table) => table.IndexOf(Profile) is >= 0 and var column ? table.Columns[column].Max() : 1;

    /// <summary>What a unit feeds into a fault, as kVA at 1 pu.</summary>
    public double FaultKva(double sizeKw) => sizeKw > 0 ? FaultFactor * (RatedKva ?? sizeKw) : 0;

    public Device CreateDevice(Unit unit, OperatingModel model) =>
        Curves is not null || model.Study.Limits is { VoltageChangePu: not null } or { FaultKa: not null }
            ? new InverterDevice(unit, this, model)
            : new GeneratorDevice(unit, this, model, width: 2, new Terminal(unit.Site));

    public override IEnumerable<string> Terms()
    {
        yield return Profile is null ? "constant output" : $"output follows profile {Profile}";
        yield return VoltVar is not null ? $"a Volt-VAr curve through {Points(VoltVar)}"
            : MinPowerFactor < 1 ? $"power factor down to {Words.Exact(MinPowerFactor)}"
            : "unity power factor";
        if (VoltWatt is not null)
            yield return $"a Volt-Watt curve through {Points(VoltWatt)}";
        if (RatedKva is { } kva)
            yield return $"at most {Words.Exact(kva)} kVA";
        yield return Curtailment > 0 ? $"up to {Words.Percent(Curtailment)} of the energy curtailed" : "never curtailed";

        static string Points(VoltageCurve curve) =>
            Words.List(curve.Points.Select(point => $"{Words.Exact(point.Share)} at {Words.Exact(point.Pu)} pu"));
    }
}

/// <summary>Generators come first among a study's assets and a plan's units, so their indices hold in either list.</summary>
internal static class Generation
{
    extension(Study study)
    {
        public GeneratorGroup[] Generators => [.. study.Assets.TakeWhile(asset => asset.Kind.IsHosted).Cast<GeneratorGroup>()];

        /// <summary>
        /// The generators' groups, and then each connected generator. Each has a curtailment budget of its own.
        /// </summary>
        public GeneratorGroup[] Producers => [.. study.Assets.OfType<GeneratorGroup>()];

        /// <summary>The index among the producers of a new or connected generator's.</summary>
        public int ProducerOf(Unit generator) => generator.Group + (generator.Kind.IsHosted ? 0 : study.Generators.Length);

        /// <summary>A plan's new generators, and then the connected ones.</summary>
        public IEnumerable<Unit> ProducingUnder(Plan plan) =>
            study.UnitsUnder(plan).Where(unit => study.AssetOf(unit) is GeneratorGroup);

        public GeneratorGroup GroupOf(Unit generator) => (GeneratorGroup)study.AssetOf(generator);
    }

    extension(Plan plan)
    {
        public Unit[] Generators => [.. plan.Of(GeneratorGroup.Generators)];

        public Plan WithGenerators(IEnumerable<Unit> generators) =>
            plan with { Units = [.. generators, .. plan.Units.Where(unit => !unit.Kind.IsHosted)] };
    }
}
