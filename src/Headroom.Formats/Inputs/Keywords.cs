using System.Text.Json;

namespace Headroom.Formats.Inputs;

/// <summary>The members of an enum as files and options spell them: <c>PerScenario</c> is <c>per-scenario</c>.</summary>
internal static class Keywords
{
    public static string Word<T>(this T value)
        where T : struct, Enum => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    public static string[] Of<T>()
        where T : struct, Enum => [.. Enum.GetValues<T>().Select(Word)];

    /// <summary>The member that one of <see cref="Of"/> stands for.</summary>
    public static T Parse<T>(string word)
        where T : struct, Enum => Enum.GetValues<T>().Single(value => value.Word() == word);
}
