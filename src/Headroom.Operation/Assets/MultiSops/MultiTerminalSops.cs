using Headroom.Operation.Assets.Sops;
using Headroom.Operation.Devices;

namespace Headroom.Operation.Assets.MultiSops;

/// <summary>
/// One site for a multi-terminal SOP: two or more converters on one DC link, at some of the site's buses. A unit is one end,
/// rated in kVA, which loses <paramref name="LossFactor"/> times its apparent power.
/// </summary>
internal sealed record MultiTerminalSops(Siting Siting, double LossFactor = 0.02) : Asset(MultiSops, Siting), IJoinable
{
    public static AssetKind MultiSops { get; } =
        new("multi_sops", "multi_sop", "multi-terminal SOP", SiteKind.Bus, new("p_kw"), new("q_kvar"))
        {
            SizeUnit = "kVA",
            PartsKey = "ends",
        };

    public override int Converters => 1;

    public override bool IsTrimmed => true;

    public override string Title => "multi-terminal SOP ends";

    public Device CreateDevice(Unit[] units, OperatingModel model) =>
        new MultiSopDevice(units, new Converter(LossFactor, model.Rule.Weights.Loss), balancer: 0);

    public override IEnumerable<string> Terms() => ["on one DC link", $"each end loses {Words.Percent(LossFactor)}"];
}
