using System.Globalization;
using System.Text.Json;
using Headroom.Planning.Capacities;

namespace Headroom.Formats.Results;

/// <summary>A limit at one place and scenario, as files name them. A part that does not apply is null.</summary>
internal sealed record NamedLimit(string? Limit, string? Where, long? Scenario, string? Time)
{
    public static NamedLimit Of(Study study, BindingLimit? binding) =>
        binding is not var (kind, place, scenario) ? new(null, null, null, null) : new(
        kind.Key(),
        place < 0 ? null
            : kind.Words().Subject == LimitSubject.Branch ? study.Limits.TightestLine(study.Network, place).Id
            : study.Network.Buses[place].Id,
        scenario < 0 ? null : scenario + 1,
        scenario >= 0 && study.Scenarios is { Sample: null, Table.Times: { } times }
            ? times[(int)scenario].ToString("s", CultureInfo.InvariantCulture)
            : null);

    public void Write(Utf8JsonWriter json)
    {
        json.WriteString("limit", Limit);
        json.WriteString("where", Where);
        json.WriteNumber("scenario", (double?)Scenario);
        json.WriteString("time", Time);
    }
}
