using System.Text.Json;
using Headroom.Formats.Results;

namespace Headroom.Cli.Output;

/// <summary>Warns of the limits that a map's or a queue's JSON lists as already broken.</summary>
internal static class BrokenOutput
{
    private const int MostNamed = 10;

    public static void Warn(JsonElement result)
    {
        // A queue that an earlier release finished has no such list.
        if (!result.TryGetProperty(BrokenJson.Name, out JsonElement broken))
            return;
        foreach (JsonElement limit in broken.EnumerateArray().Take(MostNamed))
            Console.Error.WriteLine(
                TextTable.Printable($"warning: already broken without a new unit: {limit.GetProperty("text").GetString()}."));
        if (broken.GetArrayLength() - MostNamed is > 0 and int more)
            Console.Error.WriteLine($"warning: {more} more limits are already broken; --json lists all.");
    }
}
