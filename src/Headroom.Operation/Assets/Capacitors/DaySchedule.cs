// The settings of a group of banks through a day, of least merit plus the price of switchings, by dynamic programming.
//
// A state is a setting and, for each bank, the switchings that it may have used. Between two rows the banks get their chance to
// switch one after another, each in a stage of its own, so a stage costs only as much as there are states.
// The limit is left out at first, which is far cheaper and often enough.

namespace Headroom.Operation.Assets.Capacitors;

/// <summary>A reusable workspace.</summary>
internal sealed class DaySchedule
{
    private double[] values = [];
    private BankGroup group = null!;
    private int counts, states;

    /// <summary>The numbers that a group needs for a day under a limit.</summary>
    public static double Size(int banks, int settings, int rows, int? limit)
    {
        double size = (double)rows * banks * settings;
        for (int bank = 0; bank < banks && limit < rows - 1; bank++)
            size *= limit.Value + 1;
        return size;
    }

    /// <param name="banks">The group.</param>
    /// <param name="merits">Row by row, of each setting.</param>
    /// <param name="price">Of one switching.</param>
    /// <param name="limit">On each bank's switchings.</param>
    /// <param name="settings">Receives the answer, by row.</param>
    public void Solve(BankGroup banks, ReadOnlySpan<double> merits, double price, int? limit, Span<int> settings)
    {
        group = banks;
        Run(merits, price, null, settings);
        for (int bank = 0; bank < group.Count; bank++)
        {
            int switchings = 0;
            for (int row = 1; row < settings.Length; row++)
                switchings += group.PositionsAt(settings[row])[bank] != group.PositionsAt(settings[row - 1])[bank] ? 1 : 0;
            if (switchings > limit)
                Run(merits, price, limit, settings);
        }
    }

    private Span<double> Stage(int stage) => values.AsSpan(stage * states, states);

    /// <summary>What one more switching of a bank adds to a state; 0 with no limit.</summary>
    private int CountStride(int bank)
    {
        int stride = counts > 0 ? group.Settings : 0;
        for (int earlier = 0; earlier < bank; earlier++)
            stride *= counts;
        return stride;
    }

    private bool CanHaveSwitched(int state, int countStride) => counts == 0 || state / countStride % counts > 0;

    private void Run(ReadOnlySpan<double> merits, double price, int? limit, Span<int> settings)
    {
        counts = (limit + 1) ?? 0;
        states = Math.Max(group.Settings, CountStride(group.Count));
        int last = (settings.Length - 1) * group.Count;
        if (values.Length < (last + 1) * states)
            values = new double[(last + 1) * states];

        // A row's merits are added on leaving its stage, so that the way back can compare the very numbers that were chosen
        // between.
        Stage(0).Clear();
        for (int stage = 0; stage <= last; stage++)
        {
            Span<double> own = Stage(stage);
            for (int first = 0; first < states && stage % group.Count == 0; first += group.Settings)
            {
                ReadOnlySpan<double> row = merits.Slice(stage / group.Count * group.Settings, group.Settings);
                for (int setting = 0; setting < row.Length; setting++)
                    own[first + setting] += row[setting];
            }
            if (stage < last)
                Switch(stage % group.Count, own, Stage(stage + 1), price);
        }

        int state = states - group.Settings;
        for (int other = state + 1; other < states; other++)
            state = Stage(last)[other] < Stage(last)[state] ? other : state;
        for (int stage = last; stage >= 0; stage--)
        {
            if (stage % group.Count == 0)
                settings[stage / group.Count] = state % group.Settings;
            if (stage > 0)
                state = Origin((stage - 1) % group.Count, Stage(stage - 1), state, price);
        }
    }

    private void Switch(int bank, ReadOnlySpan<double> before, Span<double> after, double price)
    {
        (int stride, int span, int countStride) = (
            group.Strides[bank], group.Strides[bank] * group.Sizes[bank], CountStride(bank));
        before.CopyTo(after);
        for (int block = 0; block < states; block += span)
        {
            if (!CanHaveSwitched(block, countStride))
                continue;
            for (int first = block; first < block + stride; first++)
            {
                double least = double.PositiveInfinity;
                for (int state = first; state < block + span; state += stride)
                    least = double.MinNative(least, before[state - countStride]);
                for (int state = first; state < block + span; state += stride)
                    after[state] = double.MinNative(after[state], least + price);
            }
        }
    }

    private int Origin(int bank, ReadOnlySpan<double> before, int state, double price)
    {
        (int origin, double least, int countStride) = (state, before[state], CountStride(bank));
        int first = state - countStride - (group.PositionsAt(state % group.Settings)[bank] * group.Strides[bank]);
        for (int position = 0; position < group.Sizes[bank] && CanHaveSwitched(state, countStride); position++)
        {
            int other = first + (position * group.Strides[bank]);
            if (before[other] + price < least)
                (origin, least) = (other, before[other] + price);
        }
        return origin;
    }
}
