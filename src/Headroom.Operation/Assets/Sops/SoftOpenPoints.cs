using Headroom.Operation.Devices;

namespace Headroom.Operation.Assets.Sops;

/// <summary>
/// Soft open points: two back-to-back converters across an open branch, each rated at the unit's size in kVA. Each end loses
/// <paramref name="LossFactor"/> times its apparent power.
/// </summary>
internal sealed record SoftOpenPoints(Siting Siting, double LossFactor = 0.02) : Asset(Sops, Siting), IOperable
{
    public const double DefaultPricePerKva = 308.8, DefaultUpkeep = 0.01;

    public static AssetKind Sops { get; } = new(
        "sops", "sop", "soft open point", SiteKind.Tie, new("p_from_kw"), new("q_from_kvar"), new("p_to_kw"), new("q_to_kvar"))
    {
        SizeUnit = "kVA",
    };

    public override int Converters => 2;

    public override bool IsTrimmed => true;

    public Device CreateDevice(Unit unit, OperatingModel model) =>
        new SopDevice(unit, model.Study.Network.Branches[unit.Site], new Converter(LossFactor, model.Rule.Weights.Loss));

    public override IEnumerable<string> Terms() => [$"each end loses {Words.Percent(LossFactor)}"];
}
