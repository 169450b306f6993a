namespace Headroom.Operation.Assets.Capacitors;

/// <summary>Consecutive banks that are scheduled together. A setting numbers their positions, the first bank's fastest.</summary>
internal sealed class BankGroup
{
    private readonly int[] positions;

    /// <param name="first">The index of its first bank in the zone.</param>
    /// <param name="sizes">For each of its banks, the number of positions.</param>
    public BankGroup(int first, int[] sizes)
    {
        (First, Sizes, Strides, Settings) = (first, sizes, new int[sizes.Length], 1);
        for (int bank = 0; bank < sizes.Length; bank++)
            (Strides[bank], Settings) = (Settings, Settings * sizes[bank]);
        positions = new int[Settings * Count];
        for (int index = 0; index < positions.Length; index++)
            positions[index] = index / Count / Strides[index % Count] % sizes[index % Count];
    }

    public int First { get; }

    public int Count => Sizes.Length;

    public int[] Sizes { get; }

    /// <summary>By bank, what one step adds to the setting.</summary>
    public int[] Strides { get; }

    public int Settings { get; }

    /// <summary>Cuts a zone's banks into groups of at most so many settings; a bank that has more stands alone.</summary>
    public static BankGroup[] Of(int[] sizes, int mostSettings)
    {
        List<BankGroup> groups = [];
        for (int first = 0, end; first < sizes.Length; first = end)
        {
            int settings = sizes[first];
            for (end = first + 1; end < sizes.Length && settings * sizes[end] <= mostSettings; end++)
                settings *= sizes[end];
            groups.Add(new BankGroup(first, sizes[first..end]));
        }
        return [.. groups];
    }

    public bool Holds(int bank) => bank >= First && bank < First + Count;

    public ReadOnlySpan<int> PositionsAt(int setting) => positions.AsSpan(setting * Count, Count);

    /// <summary>The setting in a zone's positions, or -1 if its other banks differ from <paramref name="others"/>.</summary>
    public int SettingOf(double[] whole, double[] others)
    {
        int setting = 0;
        for (int bank = 0; bank < whole.Length; bank++)
        {
            if (Holds(bank))
                setting += (int)whole[bank] * Strides[bank - First];
            else if (whole[bank] != others[bank])
                return -1;
        }
        return setting;
    }

    /// <summary>Writes a setting into a zone's positions, and gives whether that moved a bank.</summary>
    public bool Move(double[] whole, int setting)
    {
        bool moves = SettingOf(whole, whole) != setting;
        for (int bank = 0; bank < Count; bank++)
            whole[First + bank] = PositionsAt(setting)[bank];
        return moves;
    }
}
