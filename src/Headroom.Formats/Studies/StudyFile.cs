using Headroom.Formats.Inputs;

namespace Headroom.Formats.Studies;

/// <summary>What a study file holds: one study, or a campaign of several.</summary>
/// <param name="Name">Of the study, or of the campaign as a whole.</param>
/// <param name="VariedKeys">As the campaign spells them; empty for a single study.</param>
/// <param name="Cases">At least one. The last key varies fastest.</param>
/// <param name="Warnings">What was assumed, in this file and in those that it names.</param>
internal sealed record StudyFile(
    string Name, IReadOnlyList<string> VariedKeys, IReadOnlyList<StudyCase> Cases, IReadOnlyList<Fault> Warnings)
{
    public bool IsCampaign => VariedKeys.Count > 0;

    /// <summary>The study, for a command that takes no campaign.</summary>
    /// <exception cref="InputException">The file is a campaign.</exception>
    public Study Single(string file) => IsCampaign
        ? throw new InputException(
            file, "", "this is a campaign, and one study is needed here", "Copy it without its campaign key")
        : Cases[0].Study;
}

/// <param name="Study">Cases share their network and scenario table where they can.</param>
/// <param name="Folder">A name that is safe on any file system and unique in the campaign; empty for a single study.</param>
/// <param name="Values">For each varied key.</param>
internal sealed record StudyCase(Study Study, string Folder, IReadOnlyList<string> Values)
{
    /// <summary>Its keys and values, as a message names them.</summary>
    public string Label { get; init; } = "";
}
