using Headroom.Formats.Inputs;
using Headroom.Formats.Networks;
using Headroom.Formats.Networks.Opening;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Studies.Networks;

/// <summary>A network that a command is given without a study.</summary>
internal static class BareNetwork
{
    /// <summary>Reads it for a calculation, with what was assumed or is left aside.</summary>
    /// <param name="files">Where paths are looked up.</param>
    /// <param name="nameOrPath">As the user named it.</param>
    /// <param name="controls">Whether its controls act.</param>
    /// <param name="taken">What stands for it in the calculation, if not itself.</param>
    /// <exception cref="InputException">With every fault that was found.</exception>
    public static NetworkFile Read(
        IInputFiles files, string nameOrPath, Controls controls, Func<NetworkFile, string, NetworkFile>? taken = null)
    {
        NetworkFile file = NetworkReader.Read(files, nameOrPath);
        file = taken?.Invoke(file, nameOrPath) ?? file;
        Network network = file.Network.Under(controls);
        return file with { Network = network, Assumptions = [.. NetworkWarnings.Of(network, nameOrPath), .. file.Assumptions] };
    }
}
