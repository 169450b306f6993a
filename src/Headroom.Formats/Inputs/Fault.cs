namespace Headroom.Formats.Inputs;

/// <summary>Something wrong with, or assumed about, an input.</summary>
/// <param name="File">As the user named it.</param>
/// <param name="Place">Such as "line 7" or "row 3, column r_ohm"; empty for the whole file.</param>
/// <param name="Cause">What is wrong, without a closing full stop.</param>
/// <param name="Remedy">What to do about it, without a closing full stop; empty where nothing is needed.</param>
internal sealed record Fault(string File, string Place, string Cause, string Remedy)
{
    public override string ToString() =>
        $"{File}{(Place.Length > 0 ? ", " : "")}{Place}: {Cause}.{(Remedy.Length > 0 ? $" {Remedy}." : "")}";
}

/// <summary>Input that cannot be used, with every fault that was found in it.</summary>
internal sealed class InputException(IReadOnlyList<Fault> faults) : Exception(string.Join('\n', faults))
{
    public InputException(string file, string place, string cause, string remedy)
        : this([new Fault(file, place, cause, remedy)])
    {
    }

    public IReadOnlyList<Fault> Faults { get; } = faults;
}
