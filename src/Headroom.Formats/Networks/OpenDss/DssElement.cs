using Headroom.Formats.Networks.Checking;

namespace Headroom.Formats.Networks.OpenDss;

/// <summary>One property as a script sets it. What is wrong with its value goes to the draft, and reads as NaN.</summary>
/// <param name="Name">In full, in lower case.</param>
/// <param name="Value">Without its quotes or brackets.</param>
/// <param name="Origin">Its line, which also tells one command from the next.</param>
/// <param name="Draft">Takes the faults.</param>
internal sealed record DssSetting(string Name, string Value, Origin Origin, NetworkDraft Draft)
{
    /// <summary>The line code or transformer code that it names.</summary>
    public DssElement? Code { get; init; }

    public bool IsYes => Value is ['y' or 'Y' or 't' or 'T', ..];

    public double Number() => Number(Value);

    public double[] Numbers() => [.. DssSyntax.Entries(Value).Select(Number)];

    public double Refuse(string cause, string remedy)
    {
        Draft.Refuse(Origin, $"{Name}={(Value.Length > 40 ? Value[..40] + "..." : Value)} {cause}", remedy);
        return double.NaN;
    }

    private double Number(string text) =>
        DssSyntax.Number(text) ?? Refuse("is not a number", "Give one, with a point for the decimal mark");
}

/// <summary>An element with all that was set on it, in order, as in OpenDSS a later property can undo an earlier one.</summary>
internal sealed class DssElement(string kind, string name, Origin origin)
{
    /// <summary>Its class, in lower case.</summary>
    public string Kind => kind;

    public string Name => name;

    public string FullName => $"{kind}.{name}";

    public Origin Origin => origin;

    public List<DssSetting> Settings { get; } = [];

    public bool IsEnabled => Last("enabled")?.IsYes ?? true;

    /// <summary>Whether its first and its second terminal are open.</summary>
    public bool[] Open { get; } = new bool[2];

    /// <summary>The terminals at which a control can switch it.</summary>
    public bool[] Switched { get; } = new bool[2];

    /// <summary>Whichever of these properties was set last.</summary>
    public DssSetting? Last(params string[] names) => Settings.FindLast(setting => names.Contains(setting.Name));

    public double Number(string property, double usual) => Last(property)?.Number() ?? usual;
}
