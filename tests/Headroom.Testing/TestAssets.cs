using Headroom.Grid.Flows;
using Headroom.Model.Assets;
using Headroom.Model.Plans;
using Headroom.Model.Results;
using Headroom.Model.Studies;
using Headroom.Operation.Assets.Capacitors;
using Headroom.Operation.Assets.Generators;
using Headroom.Operation.Assets.Shedding;
using Headroom.Operation.Assets.Sops;
using Headroom.Operation.Assets.Taps;

namespace Headroom.Testing;

/// <summary>Short ways to give a study its assets, to write a plan, and to read its set-points by kind.</summary>
internal static class TestAssets
{
    public static Unit Generator(int group, int bus, double kw) => new(GeneratorGroup.Generators, group, bus, kw);

    public static Unit Sop(int branch, double kva) => new(SoftOpenPoints.Sops, 0, branch, kva);

    public static Unit Bank(int bus, double kvar) => new(CapacitorBanks.Capacitors, 0, bus, kvar);

    /// <summary>At the default prices.</summary>
    public static SoftOpenPoints SopsAt(Siting siting, double lossFactor = 0.02) =>
        new(siting, lossFactor) { PricePerSize = SoftOpenPoints.DefaultPricePerKva, Upkeep = SoftOpenPoints.DefaultUpkeep };

    /// <summary>A study's <c>With</c> puts them at its sources.</summary>
    public static TapChangers Taps(double minPu, double maxPu, double stepPu) => new(new Siting([]), minPu, maxPu, stepPu);

    private static IEnumerable<double[]> Of(OperationRow row, AssetKind kind) =>
        row.SetPoints.Where(each => each.Unit.Kind == kind).Select(each => each.Values);

    extension(Study study)
    {
        public SoftOpenPoints? Sops => study.Find<SoftOpenPoints>();

        public CapacitorBanks? Capacitors => study.Find<CapacitorBanks>();

        public TapChangers? TapChanger => study.Find<TapChangers>();

        public DemandResponse? DemandResponse => study.Find<DemandResponse>();

        /// <summary>Each asset takes the place of those of its kind.</summary>
        public Study With(params IEnumerable<Asset?> assets)
        {
            Asset[] added = [.. assets.OfType<Asset>()
                .Select(asset =>
                    asset is TapChangers taps ? TapChangers.On(study.Network, taps.MinPu, taps.MaxPu, taps.StepPu) : asset)];
            return study with { Assets = [.. study.Assets.Where(own => added.All(asset => asset.Kind != own.Kind)), .. added] };
        }
    }

    extension(Plan plan)
    {
        public Unit[] Sops => [.. plan.Of(SoftOpenPoints.Sops)];

        public Unit[] Capacitors => [.. plan.Of(CapacitorBanks.Capacitors)];
    }

    extension(OperationRow row)
    {
        public Injection[] Generators =>
            [.. Of(row, GeneratorGroup.Generators).Select(values => new Injection(values[0], values[1]))];

        public (Injection From, Injection To)[] Sops =>
            [.. Of(row, SoftOpenPoints.Sops)
                .Select(values => (new Injection(values[0], values[1]), new Injection(values[2], values[3])))];

        public double[] CapacitorsKvar => [.. Of(row, CapacitorBanks.Capacitors).Select(values => values[0])];

        public double[] SourcesPu => [.. Of(row, TapChangers.Taps).Select(values => values[0])];

        public double[] ShedFractions => [.. Of(row, DemandResponse.Shedding).Select(values => values[0])];
    }
}
