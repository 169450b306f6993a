using System.Runtime.InteropServices;
using System.Text;
using Headroom.Grid.Networks;

namespace Headroom.Benchmarks.Flows;

/// <summary>
/// OpenDSS through its C interface, at its best: each flow starts from the last one's voltages, and only the load multiplier
/// changes. With controls on, each also starts from the taps and capacitors as written, as Headroom's do.
/// </summary>
internal sealed unsafe class OpenDssEngine(string path)
{
    private readonly nint library = NativeLibrary.Load(path);
    private Network network = null!;
    private bool hasControls;

    public double LossKw
    {
        get
        {
            double* watts = null;
            int* counts = stackalloc int[4] { 0, 0, 0, 0 };
            ((delegate* unmanaged<double**, int*, void>)Export("Circuit_Get_Losses"))(&watts, counts);
            return watts[0] / 1000;
        }
    }

    /// <param name="master">The script.</param>
    /// <param name="read">The same as Headroom reads it, with its controls acting or not.</param>
    public void Open(string master, Network read)
    {
        (network, hasControls) = (read, read.HasControls);
        ((delegate* unmanaged<ushort, void>)Export("DSS_Set_AllowEditor"))(0);
        foreach (string command in (string[])
            ["clear", $"redirect \"{master}\"", "batchedit load..* status=variable",
                "set mode=snap tolerance=1e-8 maxiterations=200 maxcontroliter=200",
                $"set controlmode={(hasControls ? "static" : "off")}"])
            Call("Text_Set_Command", command);
        Restart();
    }

    public void Solve(double loadScale)
    {
        if (hasControls)
            Restart();
        ((delegate* unmanaged<double, void>)Export("Solution_Set_LoadMult"))(loadScale);
        ((delegate* unmanaged<void>)Export("Solution_Solve"))();
    }

    private nint Export(string name) => NativeLibrary.GetExport(library, name);

    private void Restart()
    {
        foreach (TapChanger taps in network.Branches.SelectMany(branch => branch.TapUnits()).Select(unit => unit.Taps)
            .OfType<TapChanger>())
        {
            if (taps.Regulator?.Relay is not { } relay)
                continue;
            Call("RegControls_Set_Name", relay.Id);
            ((delegate* unmanaged<int, void>)Export("RegControls_Set_TapNumber"))((int)taps.Positions[taps.Present].Step);
        }
        foreach (Shunt shunt in network.Shunts.Where(shunt => shunt.Control is not null))
        {
            Call("Capacitors_Set_Name", shunt.Id);
            ((delegate* unmanaged<void>)Export(shunt.StepsIn > 0 ? "Capacitors_Close" : "Capacitors_Open"))();
        }
    }

    private void Call(string name, string text)
    {
        fixed (byte* bytes = Encoding.UTF8.GetBytes($"{text}\0"))
            ((delegate* unmanaged<byte*, void>)Export(name))(bytes);
        string? error = Marshal.PtrToStringUTF8(((delegate* unmanaged<nint>)Export("Error_Get_Description"))());
        if (((delegate* unmanaged<int>)Export("Error_Get_Number"))() != 0)
            throw new InvalidOperationException($"{text}: {error}");
    }
}
