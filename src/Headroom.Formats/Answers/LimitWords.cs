using Headroom.Operation.Assets.Generators;
using Headroom.Planning.Capacities;

namespace Headroom.Formats.Answers;

/// <summary>How near a plan comes to a limit, in words. A part that does not apply is empty.</summary>
internal sealed record LimitWords(string Name, string Where, string When, string Reached, string Allowed, bool Broken)
{
    public static LimitWords Of(Study study, LimitUse use)
    {
        (string name, string unit, _) = use.Kind.Words();
        return new LimitWords(
            name, Place(study, use.Kind, use.Place) + (use.Phase is { } phase ? $", phase {phase.Name}" : ""),
            Words.When(study.Scenarios, use.Scenario), Amount(use.Value), Amount(use.Limit), use.Broken);

        string Amount(double value) => unit == "" ? "" : Words.Amount(value, unit);
    }

    /// <summary>"the limit on the current in branch 5 (bus 4 to 5), on 3 June 2024 at 12:00".</summary>
    public static string Of(Study study, BindingLimit limit) =>
        (limit.Kind switch
        {
            LimitKind.Outage => $"the limits after a fault {Place(study, limit.Kind, limit.Place)}",
            LimitKind.NoSolution => "the point of voltage collapse",
            _ => $"the limit on the {limit.Kind.Words().Name} {Place(study, limit.Kind, limit.Place)}".TrimEnd(),
        }) + (Words.When(study.Scenarios, limit.Scenario) is [_, ..] when ? $", {when}" : "");

    /// <summary>How an outage is insecure.</summary>
    public static string Shortfall(LimitUse outage) => outage.Value > 0
        ? $"{Words.Amount(outage.Value, outage.Kind.Words().Unit)} that switching could reach is left out"
        : "no restoration keeps the limits";

    public static string Place(Study study, LimitKind kind, int place) => kind.Words().Subject switch
    {
        _ when place < 0 => "",
        LimitSubject.Branch => $"in {Words.Branch(study.Network, study.Limits.TightestLine(study.Network, place))}",
        LimitSubject.GeneratorGroup => $"of {study.Producers[place].Name}",
        _ => $"at {Words.Bus(study.Network, place)}",
    };

    /// <summary>"the current in branch 5 (bus 4 to 5): 299 A against a limit of 300 A, on 3 June 2024 at 12:00".</summary>
    public string Clause() =>
        $"the {Name} {Where}".TrimEnd() + (Reached == "" ? "" : $": {Reached} against a limit of {Allowed}")
        + (When == "" ? "" : $", {When}");
}
