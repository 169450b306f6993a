using Headroom.Grid.Networks;

namespace Headroom.Formats.Networks.Checking;

/// <summary>Puts regulators on the transformers that a draft has so far.</summary>
internal sealed class Regulators(NetworkDraft draft)
{
    private readonly Dictionary<string, int> indices =
        draft.Branches.Index().DistinctBy(each => each.Item.Item.Id).ToDictionary(each => each.Item.Item.Id, each => each.Index);

    /// <summary>Whether a network could have the voltages of its band.</summary>
    public static bool IsPlausible(Regulator regulator) => regulator is { MinPu: >= 0.5, MaxPu: <= 1.5 };

    /// <summary>The narrowest band around a voltage that whole steps of this size are sure to reach.</summary>
    public static Regulator Around(double holdPu, double stepPercent, double tolerancePu = 1e-3) => new(
        holdPu - (Math.Abs(stepPercent) / 200) - tolerancePu, holdPu + (Math.Abs(stepPercent) / 200) + tolerancePu);

    public Branch? Find(string id) => indices.TryGetValue(id, out int at) ? draft.Branches[at].Item : null;

    /// <summary>One that has no tap to move, comes second, or is idle and far from 1 pu, is left out with a warning.</summary>
    public void Attach(string branchId, Regulator regulator, string name, Origin origin)
    {
        string band = $"{regulator.MinPu:G6} to {regulator.MaxPu:G6} pu";
        bool isPlausible = IsPlausible(regulator);
        if (draft.HasFaults && double.IsNaN(regulator.MinPu + regulator.MaxPu))
            return;
        if (!(regulator.MinPu <= regulator.MaxPu) || !double.IsFinite(regulator.CompensationROhm + regulator.CompensationXOhm)
            || (regulator.Acts && !isPlausible))
        {
            draft.Refuse(
                origin, $"the regulator of '{branchId}' cannot hold {band}",
                "Give a band within 0.5 to 1.5 pu, its lower end first, and a finite compensation");
        }
        else if (!isPlausible)
        {
            draft.LeaveOut($"{name} ({band})", new Extent("regulator"), "regulators that cannot hold their band are left out");
        }
        else if (Find(branchId) is not { Taps: { } taps } branch)
        {
            draft.LeaveOut(name, new Extent("regulator"), "regulators that have no tap to move are left out");
        }
        else if (taps.Regulator is not null && taps.Regulator != regulator)
        {
            draft.LeaveOut(name, new Extent("regulator"), "regulators of a transformer that has one already are left out");
        }
        else
        {
            int at = indices[branchId];
            draft.Branches[at] = (branch with { Taps = taps with { Regulator = regulator } }, draft.Branches[at].Origin);
        }
    }

    /// <summary>The same on the leg of a three-winding transformer whose bus it watches. It moves no other leg's tap.</summary>
    public void AttachToLeg(string legId, Regulator regulator, string name, Origin origin)
    {
        if (Find(legId) is { Taps: null })
            draft.LeaveOut(
                name, new Extent("regulator"), "regulators that watch another of three windings than the tap's are left out",
                "A study's 'regulators' can move that tap");
        else
            Attach(legId, regulator, name, origin);
    }
}
