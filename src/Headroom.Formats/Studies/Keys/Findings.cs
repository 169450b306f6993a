using Headroom.Formats.Inputs;

namespace Headroom.Formats.Studies.Keys;

/// <summary>The faults and warnings of one study or plan, those of the files that it names included.</summary>
internal sealed class Findings(string file)
{
    /// <summary>Reading stops here: past this many, more faults help nobody, and each suggestion takes a search.</summary>
    public const int MaxFaults = 500;

    public string File => file;

    public List<Fault> Faults { get; } = [];

    public List<Fault> Warnings { get; } = [];

    public void Fault(int line, string cause, string remedy)
    {
        if (Faults.Count >= MaxFaults)
            throw Refusal(line, "there are too many faults to go on", "Mend those above first");
        Faults.Add(At(line, cause, remedy));
    }

    /// <summary>The message is the setting's path, then <paramref name="predicate"/>.</summary>
    public void Fault(Setting setting, string predicate, string remedy) =>
        Fault(setting.Line, $"{setting.Path} {predicate}", remedy);

    public void Warn(Setting setting, string predicate, string remedy) =>
        Warnings.Add(At(setting.Line, $"{setting.Path} {predicate}", remedy));

    /// <summary>A fault that ends the reading, together with those before it.</summary>
    public InputException Refusal(int line, string cause, string remedy) => new([.. Faults, At(line, cause, remedy)]);

    /// <summary>This file's faults come first, in the order of their lines.</summary>
    public void ThrowIfFaulty()
    {
        if (Faults.Count > 0)
            throw new InputException(
                [
                    .. Faults.Distinct()
                    .OrderBy(fault => fault.File == file ? fault.Place.PadLeft(20) : "~", StringComparer.Ordinal),
                ]);
    }

    private Fault At(int line, string cause, string remedy) => new(file, $"line {line}", cause, remedy);
}
