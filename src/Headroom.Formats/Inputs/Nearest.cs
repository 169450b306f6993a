namespace Headroom.Formats.Inputs;

/// <summary>Suggests what a mistyped name was meant to be.</summary>
internal static class Nearest
{
    /// <summary>Only this much of a name is compared, so that a huge one costs no more than a long one.</summary>
    private const int ComparedLength = 64;

    /// <summary>The known name with the fewest edits, ignoring case; the first of equals, and null with none known.</summary>
    public static string? To(string name, IEnumerable<string> known) => known.MinBy(candidate => Edits(name, candidate));

    /// <summary>A remedy for a <see cref="Fault"/> that names the nearest known name; empty with none known.</summary>
    public static string Remedy(string name, IEnumerable<string> known) =>
        To(name, known) is { } nearest ? $"The nearest known one is '{nearest}'" : "";

    /// <summary>Insertions, deletions, substitutions and swaps of neighbours that turn one name into the other.</summary>
    public static int Edits(string first, string second)
    {
        ReadOnlySpan<char> a = first.AsSpan(0, Math.Min(first.Length, ComparedLength));
        ReadOnlySpan<char> b = second.AsSpan(0, Math.Min(second.Length, ComparedLength));
        int width = b.Length + 1;
        Span<int> edits = stackalloc int[(a.Length + 1) * width];
        for (int i = 0; i <= a.Length; i++)
        {
            for (int j = 0; j <= b.Length; j++)
            {
                int at = (i * width) + j;
                if (i == 0 || j == 0)
                {
                    edits[at] = i + j;
                    continue;
                }
                int substituted = edits[at - width - 1] + (Same(a[i - 1], b[j - 1]) ? 0 : 1);
                edits[at] = Math.Min(substituted, Math.Min(edits[at - width], edits[at - 1]) + 1);
                if (i > 1 && j > 1 && Same(a[i - 1], b[j - 2]) && Same(a[i - 2], b[j - 1]))
                    edits[at] = Math.Min(edits[at], edits[at - (2 * width) - 2] + 1);
            }
        }
        return edits[^1];
    }

    private static bool Same(char a, char b) => char.ToLowerInvariant(a) == char.ToLowerInvariant(b);
}
