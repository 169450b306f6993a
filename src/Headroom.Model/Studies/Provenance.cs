namespace Headroom.Model.Studies;

/// <summary>Where a study's inputs came from.</summary>
/// <param name="Files">The names, without their folders, of the study, its network and its scenarios' files.</param>
/// <param name="IsSynthetic">Whether the scenarios are made up, and not measured.</param>
internal sealed record Provenance(IReadOnlyList<string> Files, bool IsSynthetic)
{
    /// <summary>Those that its file gives, two levels deep, such as <c>limits.risk</c>.</summary>
    public IReadOnlyList<string> Keys { get; init; } = [];
}
