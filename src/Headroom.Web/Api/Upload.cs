using System.Globalization;
using Google.Protobuf;
using Headroom.Cluster.Submissions;
using Headroom.Cluster.Wire;
using Headroom.Formats.Inputs;
using Headroom.Formats.Studies.Networks;
using Headroom.Model.Studies;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Net.Http.Headers;

namespace Headroom.Web.Api;

/// <summary>
/// Reads the body of a submission into memory. A part's file name is only ever a name, and nothing touches the disk.
/// </summary>
internal static class Upload
{
    public const int MaxParts = 10_000;

    private const string DefaultEntry = "study.yaml";

    public static async Task<Inputs> ReadAsync(HttpRequest request, string? seed, CancellationToken token)
    {
        Inputs inputs = new();
        if (MediaTypeHeaderValue.TryParse(request.ContentType, out MediaTypeHeaderValue? type)
            && type.MatchesMediaType("multipart/form-data"))
        {
            try
            {
                await ReadPartsAsync(
                    new MultipartReader($"{HeaderUtilities.RemoveQuotes(type.Boundary)}", request.Body), inputs, token);
            }
            catch (Exception exception) when (exception is InvalidDataException or IOException and not BadHttpRequestException)
            {
                throw Malformed($"The multipart body is broken: {exception.Message.Trim()}");
            }
        }
        else
        {
            inputs.Entry = DefaultEntry;
            inputs.Files.Add(
                new InputFile { Path = DefaultEntry, Content = await ByteString.FromStreamAsync(request.Body, token) });
        }
        if (seed is not null)
            inputs.Seed = Seed(seed);
        return HasEntry(inputs) ? inputs : throw Malformed("There is no part named 'study' or 'network'.");
    }

    private static async Task ReadPartsAsync(MultipartReader reader, Inputs inputs, CancellationToken token)
    {
        (Controls? controls, CapacityOf? of, SpreadBy? spread) = (null, null, null);
        for (int parts = 1; await reader.ReadNextSectionAsync(token) is { } section; parts++)
        {
            if (parts > MaxParts)
                throw new RefusalException(413, "The upload is too large.", $"It may have at most {MaxParts} parts.");
            ContentDispositionHeaderValue header =
                section.GetContentDispositionHeader() ?? throw Malformed("A part has no name.");
            string path =
                $"{(header.FileNameStar.HasValue ? header.FileNameStar : HeaderUtilities.RemoveQuotes(header.FileName))}";
            ByteString content = await ByteString.FromStreamAsync(section.Body, token);
            switch ($"{HeaderUtilities.RemoveQuotes(header.Name)}")
            {
                case "study" when !HasEntry(inputs):
                    inputs.Entry = path.Length > 0 ? path : DefaultEntry;
                    inputs.Files.Add(new InputFile { Path = inputs.Entry, Content = content });
                    break;
                case "file" when path.Length > 0:
                    inputs.Files.Add(new InputFile { Path = path, Content = content });
                    break;
                case "plan" when inputs.Plan is null:
                    inputs.Plan = new InputFile { Content = content };
                    break;
                case "seed" when !inputs.HasSeed:
                    inputs.Seed = Seed(content.ToStringUtf8());
                    break;
                case "question" when inputs.Question == Question.Plans:
                    inputs.Question = OneOf<Question>("question", content);
                    break;
                case "network" when !HasEntry(inputs):
                    (inputs.Entry, inputs.BareNetwork) = (content.ToStringUtf8(), new NetworkOptions());
                    break;
                case "controls" when controls is null:
                    controls = OneOf<Controls>("controls", content);
                    break;
                case "of" when of is null:
                    of = OneOf<CapacityOf>("of", content);
                    break;
                case "spread" when spread is null:
                    spread = OneOf<SpreadBy>("spread", content);
                    break;
                default:
                    throw Malformed(
                        $"Part {parts} is not expected. Send one 'study' or 'network', a 'file' with its file name for each "
                        + "file that it names, and at most one each of 'plan', 'seed', 'question', 'controls', 'of' "
                        + "and 'spread'.");
            }
        }
        if (controls is not null && inputs.BareNetwork is null)
            throw Malformed("Only a 'network' takes 'controls'. A study has that key.");
        inputs.BareNetwork?.Controls = (int)(controls ?? Controls.Auto);
        inputs.Capacity = Submission.CapacityOptionsOf(of, spread);
    }

    private static bool HasEntry(Inputs inputs) => inputs.Entry.Length > 0 || inputs.BareNetwork is not null;

    private static T OneOf<T>(string part, ByteString content)
        where T : struct, Enum => content.ToStringUtf8() is var word && Keywords.Of<T>().Contains(word)
        ? Keywords.Parse<T>(word)
        : throw Malformed($"The part '{part}' must be {Wording.OneOf(Keywords.Of<T>())}.");

    private static long Seed(string text) =>
        long.TryParse(text, CultureInfo.InvariantCulture, out long seed)
            ? seed
            : throw Malformed("The seed must be a whole number.");

    private static RefusalException Malformed(string detail) => new(400, "The request cannot be read.", detail);
}
