using Headroom.Formats.Studies.Keys;
using Headroom.Grid.Networks;
using Headroom.Operation.Assets.Sops;
using static Headroom.Formats.Studies.Keys.CommonShapes;

namespace Headroom.Formats.Studies.Assets;

internal sealed class SopSection() : AssetSection(SoftOpenPoints.Sops, Keys, "Soft open points that may be built.")
{
    public static readonly Key LossFactor =
        new("loss_factor", new NumberShape(0, 0.4), "What each end loses, as a share of its apparent power. Default 0.02.");

    private static readonly SectionShape Keys = new(
    [
        new("branches", new EitherShape(new ChoiceShape(["all", "ties"]), Ids),
            "Where an SOP may stand: all that can be open (the default), the ties that are open as given, or a list."),
        .. SizeKeys(SoftOpenPoints.Sops),
        LossFactor,
    ]);

    public override Key[] PriceKeys =>
    [
        new("sop_per_kva", Amount, "The price of an SOP, for both ends. Default 308.8."),
        new("sop_upkeep", Share, "Yearly, as a share of the SOPs' price. Default 0.01."),
    ];

    public override IEnumerable<Asset> Bind(Setting given, Setting root, Places? places, Findings findings)
    {
        bool switches = root["switching"].Choice<Switching>() != Switching.None;
        Siting siting = BindSiting(given, places, findings, known => Branches(given["branches"], switches, known, findings));
        SoftOpenPoints sops = new(siting)
        {
            PricePerSize = root["costs"]["sop_per_kva"].Number ?? SoftOpenPoints.DefaultPricePerKva,
            Upkeep = root["costs"]["sop_upkeep"].Number ?? SoftOpenPoints.DefaultUpkeep,
            Years = given["years"].Count,
        };
        return [sops with { LossFactor = given["loss_factor"].Number ?? sops.LossFactor }];
    }

    private static int[] Branches(Setting given, bool switches, Places places, Findings findings)
    {
        IReadOnlyList<Branch> branches = places.Network.Branches;
        bool StaysClosed(int branch) => branches[branch].Closed && (!switches || given.Text == "ties");
        bool IsCounted(Branch branch) => !branch.IsTransformer && !(branch.IsNew && given.Text == "ties");
        if (given.Items.Count == 0)
            return [.. Enumerable.Range(0, branches.Count)
                .Where(at => places.AgainstTie(at) is null && IsCounted(branches[at]) && !StaysClosed(at))];
        ILookup<bool, int> closed = places.Branches(given, findings, places.AgainstTie).ToLookup(StaysClosed);
        foreach (int branch in closed[true])
            findings.Warn(given,
                $"names branch '{branches[branch].Id}', which stays closed under 'switching: none' and so gets no SOP", "");
        return [.. closed[false]];
    }
}
