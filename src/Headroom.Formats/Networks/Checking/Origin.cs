using Headroom.Formats.Inputs;

namespace Headroom.Formats.Networks.Checking;

/// <summary>Where in the input an element or a value stands.</summary>
internal readonly record struct Origin(string File, string Place)
{
    public Fault Fault(string cause, string remedy) => new(File, Place, cause, remedy);
}
