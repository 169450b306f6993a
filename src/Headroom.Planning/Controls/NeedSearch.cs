using Headroom.Operation;
using Headroom.Operation.Assets.Generators;
using Headroom.Operation.Devices;
using Headroom.Operation.Operators;
using Headroom.Operation.Zones;

namespace Headroom.Planning.Controls;

/// <summary>
/// Finds the controls without which a plan would break its limits. In each scenario that holds, they are taken away one after
/// another, in the order of <see cref="Control"/>; one is given back, and is needed, if the rest cannot then keep the limits.
/// So a control that only lowers losses is not needed, and of two that could each do the job, one is. Then each device
/// of a needed control is rested in turn, so that the amounts leave out those that only lower losses.
/// </summary>
/// <param name="trial">Where scenarios are operated again.</param>
/// <param name="operated">The plan in some scenarios.</param>
/// <param name="zone">The part of it that is searched.</param>
/// <param name="home">Its own switches.</param>
internal sealed class NeedSearch(ControlTrial trial, Operated operated, Zone zone, Topology home)
{
    private readonly ControlUse use = new(operated, zone, home);
    private readonly bool hasInverters = operated.Equipment.Model.Study.Producers.Any(group => group.MaxKva is not null);
    private Moved[] moved = [];

    /// <summary>Each control that a scenario needs, with its least and greatest amount there.</summary>
    public IEnumerable<(Control Control, int Position, double Lowest, double Highest)> Find()
    {
        moved = [.. Enumerable.Range(0, use.All.Length > 0 ? operated.Set.Count : 0).Where(Moves)
            .Select(position => new Moved(position, use.All))];

        // Most scenarios need nothing, which one plain power flow shows.
        TakeAway([.. Enumerable.Range(0, moved.Length)], []);
        foreach (Control control in use.All.Length > 1 ? use.All : [])
        {
            foreach (int[] alike in Keeping(control))
            {
                Control[] rest = [.. moved[alike[0]].Kept.Where(other => other != control)];
                foreach (int idle in alike.Where(index => AmountOf(control, moved[index]) is null))
                    moved[idle].Kept = rest;
                if (rest.Length > 0)
                    TakeAway(Array.FindAll(alike, index => moved[index].Kept != rest), rest);
            }
        }

        // Load is shed only to keep the limits, so none of it could rest.
        foreach (Control control in use.All.Where(control => control != Control.Shedding && use.DevicesOf(control).Length > 1))
        {
            foreach (int[] alike in Keeping(control))
                Array.ForEach(use.DevicesOf(control), device => Rest(control, device, alike));
        }
        foreach (Moved each in moved)
        {
            foreach (Control control in each.Kept)
            {
                if (AmountOf(control, each) is var (lowest, highest))
                    yield return (control, each.Position, lowest, highest);
            }
        }
    }

    private (double Lowest, double Highest)? AmountOf(Control control, Moved scenario) =>
        use.Amount(control, scenario.Position, scenario.StatesIn(operated.Table));

    /// <summary>Whether a scenario holds, with some control not at rest.</summary>
    private bool Moves(int position)
    {
        foreach (Control control in operated.Table.Violations[position] <= 0 ? use.All : [])
        {
            if (use.Amount(control, position, operated.Table.States(position)) is not null)
                return true;
        }
        return false;
    }

    /// <summary>The indices of the scenarios that still have a control, in groups that have the same others.</summary>
    private int[][] Keeping(Control control) =>
    [
        .. Enumerable.Range(0, moved.Length).Where(index => moved[index].Kept.Contains(control))
            .GroupBy(index => moved[index].Kept, (_, alike) => alike.ToArray()),
    ];

    /// <summary>The controls that are kept may make up for the others, but not by curtailing or shedding more.</summary>
    private void TakeAway(int[] indices, Control[] kept)
    {
        bool curtails = kept.Contains(Control.Curtailment);
        int[] tried = curtails || !hasInverters ? indices : Array.FindAll(indices, at => !OverfillsInverter(moved[at].Position));
        Moved[] changed = Array.ConvertAll(tried, index => moved[index] with { Kept = kept });
        Try(tried, changed, steers: !curtails && !kept.Contains(Control.Shedding));
    }

    private void Rest(Control control, Installed device, int[] indices)
    {
        (List<int> tried, List<Moved> rested) = ([], []);
        foreach (int index in indices)
        {
            if (use.Resting(control, device, moved[index].Position, moved[index].StatesIn(operated.Table)) is not { } states)
                continue;
            tried.Add(index);
            rested.Add(moved[index] with { Changed = states });
        }
        Try([.. tried], [.. rested], steers: false);
    }

    /// <summary>Puts each changed scenario in the place of the one at its index, if it keeps the limits.</summary>
    private void Try(int[] indices, Moved[] changed, bool steers)
    {
        bool[] breaks = indices.Length > 0 ? trial.Run(operated, zone, home, changed, steers) : [];
        for (int at = 0; at < indices.Length; at++)
            moved[indices[at]] = breaks[at] ? moved[indices[at]] : changed[at];
    }

    /// <summary>Whether a generator has more power than its inverter takes, which no power flow shows.</summary>
    private bool OverfillsInverter(int position)
    {
        OperatingModel model = operated.Equipment.Model;
        return zone.Devices.Select(each => each.Device.Unit).Any(unit =>
            model.Study.AssetOf(unit) is GeneratorGroup { MaxKva: { } maxKva } group
            && operated.Set.Profile(model.Study.Scenarios.Table.IndexOf(group.Profile), position) is var profile
            && model.Limits.PowerViolation((unit.Size * profile) - maxKva) > 0);
    }
}
