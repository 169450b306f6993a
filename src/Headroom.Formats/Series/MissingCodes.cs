using Headroom.Formats.Tables;

namespace Headroom.Formats.Series;

/// <summary>What a study says stands for a missing reading. Two lists of the same codes are equal.</summary>
internal sealed record MissingCodes(IReadOnlyList<string> Codes)
{
    public IEnumerable<double> Numbers => Codes.Select(NumberText.Read)
        .Select(reading => reading.Under(DecimalMarks.Point) ?? reading.Value).OfType<double>();

    public bool Equals(MissingCodes? other) => other is not null && Codes.SequenceEqual(other.Codes);

    public override int GetHashCode() => Codes.Count;
}
