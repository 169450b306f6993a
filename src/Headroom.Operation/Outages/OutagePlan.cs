using Headroom.Model.Plans;
using Headroom.Operation.Assets.Capacitors;
using Headroom.Operation.Assets.Generators;
using Headroom.Operation.Assets.Sops;
using Headroom.Operation.Assets.Taps;

namespace Headroom.Operation.Outages;

/// <summary>A plan by kind of device, as the corrective actions take it.</summary>
internal sealed class OutagePlan(Plan plan)
{
    public (int Group, int Bus, double Kw)[] Generators { get; } = [.. plan.Generators.Select(unit => (unit.Group, unit.Site, unit.Size))];

    public (int Branch, double Kva)[] Sops { get; } = [.. plan.Of(SoftOpenPoints.Sops).Select(unit => (unit.Site, unit.Size))];

    public (int Bus, double Kvar)[] Capacitors { get; } = [.. plan.Of(CapacitorBanks.Capacitors).Select(unit => (unit.Site, unit.Size))];
}

/// <summary>Where each device's set-points stand in a scenario's row.</summary>
internal readonly struct SetPointLayout(OperatingModel model, OutagePlan plan)
{
    public int Taps => model.TapChangers;

    public static int Generator(int index) => 2 * index;

    public int Sop(int index) => Generator(plan.Generators.Length) + (4 * index);

    public int Bank(int index) => Sop(plan.Sops.Length) + index;

    public int Tap(int index) => Bank(plan.Capacitors.Length) + index;
}

internal static class OutageModel
{
    extension(OperatingModel model)
    {
        public LimitBand Band => LimitBand.Of(model.Study);

        public int TapChangers => model.Study.Find<TapChangers>()?.Siting.Sites.Count ?? 0;
    }
}
