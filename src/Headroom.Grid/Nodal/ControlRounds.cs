// Regulators and capacitor controls in a nodal flow, as in OpenDSS's static mode. Each lane starts from the settings in the file.
// After each solve every control says what it wishes to do, and after what delay. Those with the least delay act, and so on
// until none has a wish. A lane that comes back to settings that it has had would hunt for ever, and stays where it is.

using Headroom.Grid.Lanes;
using Headroom.Numerics;

namespace Headroom.Grid.Nodal;

/// <summary>Where a control stands.</summary>
/// <param name="Position">Of its tap, or the number of its steps that are closed.</param>
/// <param name="HasTurned">Whether a regulator works in reverse, or a capacitor has been opened.</param>
internal readonly record struct Setting(int Position, bool HasTurned = false);

internal readonly record struct Wish(Setting Next, double DelayS);

/// <summary>A regulator or a capacitor control of one feeder. Immutable.</summary>
internal abstract class Control(string id, int start)
{
    public string Id => id;

    /// <summary>Where every scenario starts.</summary>
    public int Start => start;

    /// <summary>Those whose voltages it reads.</summary>
    public abstract IEnumerable<int> Buses { get; }

    /// <summary>Null where it is content.</summary>
    public abstract Wish? Sample(NodalState state, int lane, Setting now);

    public abstract void Apply(NodalState state, Draws draws, int lane, int position);
}

internal sealed class ControlRounds(NodalState state, Draws draws)
{
    private readonly (int Rounds, ulong Saved, int Hunter)[] progress = new (int, ulong, int)[LaneSet.Capacity];
    private Control[] controls = [];
    private Setting[] settings = [];
    private Wish?[] wishes = [];

    public bool IsEmpty => controls.Length == 0;

    /// <summary>In the order of the model's controls.</summary>
    public Span<Setting> Settings(int lane) => settings.AsSpan(lane * controls.Length, controls.Length);

    /// <summary>Equal for lanes on the same positions.</summary>
    public ulong KeyOf(int lane) => KeyOf(lane, 0);

    /// <summary>A control that never comes to rest in a solved lane; null where all do.</summary>
    public Control? Hunter(int lane) => !IsEmpty && progress[lane].Hunter >= 0 ? controls[progress[lane].Hunter] : null;

    public void Bind(NodalModel model)
    {
        controls = model.Controls;
        if (wishes.Length < controls.Length)
            (settings, wishes) = (new Setting[LaneSet.Capacity * controls.Length], new Wish?[controls.Length]);
        Array.Fill(settings, new(-1));
        Restart(LaneSet.First(LaneSet.Capacity));
    }

    /// <summary>Gives the lanes in which that moved anything.</summary>
    public LaneSet Restart(LaneSet lanes)
    {
        LaneSet moved = default;
        foreach (int lane in lanes)
        {
            Span<Setting> own = Settings(lane);
            for (int index = 0; index < own.Length; index++)
            {
                moved |= own[index].Position == controls[index].Start ? default : LaneSet.Only(lane);
                Set(lane, index, new(controls[index].Start));
            }
            progress[lane] = (0, 0, -1);
        }
        return moved;
    }

    /// <summary>Gives the lanes in which a control acted.</summary>
    public LaneSet Move(LaneSet solved)
    {
        LaneSet moved = default;
        foreach (int lane in solved)
        {
            (int first, double soonest) = (-1, double.PositiveInfinity);
            Span<Setting> own = Settings(lane);
            for (int index = 0; index < own.Length; index++)
            {
                if ((wishes[index] = controls[index].Sample(state, lane, own[index])) is { } wish && wish.DelayS < soonest)
                    (first, soonest) = (index, wish.DelayS);
            }
            if (first < 0 || HasComeBack(lane, first))
                continue;
            moved |= LaneSet.Only(lane);
            for (int index = first; index < own.Length; index++)
            {
                if (wishes[index] is { } wish && wish.DelayS == soonest)
                    Set(lane, index, wish.Next);
            }
        }
        return moved;
    }

    private void Set(int lane, int index, Setting setting)
    {
        controls[index].Apply(state, draws, lane, setting.Position);
        Settings(lane)[index] = setting;
    }

    /// <summary>Brent's way: it is compared with one earlier round, which moves up whenever the count doubles.</summary>
    private bool HasComeBack(int lane, int wishing)
    {
        ref (int Rounds, ulong Saved, int Hunter) own = ref progress[lane];
        ulong key = KeyOf(lane, 1L << 32);
        if (own.Rounds > 0 && key == own.Saved)
            own.Hunter = wishing;
        else if (int.IsPow2(++own.Rounds))
            own.Saved = key;
        return own.Hunter >= 0;
    }

    private ulong KeyOf(int lane, long turned)
    {
        ulong key = 0;
        foreach (Setting setting in Settings(lane))
            key = Fingerprint.Add(key, setting.Position + 1 + (setting.HasTurned ? turned : 0));
        return key;
    }
}
