using System.Runtime.InteropServices;
using Headroom.Grid.Networks;

namespace Headroom.Benchmarks.Flows;

/// <summary>
/// power-grid-model through its C interface, at its best: iterative current, symmetric, one batch that changes only the loads,
/// and only the voltages as output. It takes lines without shunts.
/// </summary>
internal sealed partial class PeerEngine : IFlowEngine
{
    private const string Library = "power_grid_model_c";
    private const long IterativeCurrent = 3, OneThread = -1;
    private static nint library;

    private readonly List<Array> pinned = [];
    private readonly nint handle, model, options, update, output;
    private readonly double[] voltages;
    private readonly int buses;

    static PeerEngine() =>
        NativeLibrary.SetDllImportResolver(typeof(PeerEngine).Assembly, (name, _, _) => name == Library ? library : 0);

    public PeerEngine(FlowBatch batch, string path)
    {
        library = NativeLibrary.Load(path);
        handle = PGM_create_handle();
        Network network = batch.Network;
        buses = network.Buses.Count;
        int[] loaded = [.. Enumerable.Range(0, buses).Where(bus => batch.Nominal[bus] != default)];
        model = PGM_create_model(handle, 50, Input(network, loaded));
        Check();

        IEnumerable<(double Kw, double Kvar)> demands = Enumerable.Range(0, batch.Count)
            .SelectMany(scenario => loaded.Select(bus => batch.Demand(scenario, bus)));
        update = PGM_create_dataset_const(handle, "update", 1, batch.Count);
        PGM_dataset_const_add_buffer(handle, update, "sym_load", loaded.Length, (long)loaded.Length * batch.Count, 0, 0);
        Column(update, "sym_load", "p_specified", demands.Select(demand => 1e3 * demand.Kw));
        Column(update, "sym_load", "q_specified", demands.Select(demand => 1e3 * demand.Kvar));

        voltages = GC.AllocateArray<double>(buses * batch.Count, pinned: true);
        output = PGM_create_dataset_mutable(handle, "sym_output", 1, batch.Count);
        PGM_dataset_mutable_add_buffer(handle, output, "node", buses, voltages.Length, 0, 0);
        PGM_dataset_mutable_add_attribute_buffer(
            handle, output, "node", "u_pu", Marshal.UnsafeAddrOfPinnedArrayElement(voltages, 0));

        options = PGM_create_options(handle);
        PGM_set_calculation_method(handle, options, IterativeCurrent);
        PGM_set_err_tol(handle, options, 1e-8);
        PGM_set_threading(handle, options, OneThread);
        Check();
    }

    public void Solve()
    {
        PGM_calculate(handle, model, options, output, update);
        Check();
    }

    public double VoltagePu(int scenario, int bus) => voltages[(scenario * buses) + bus];

    [LibraryImport(Library)]
    private static partial nint PGM_create_handle();

    [LibraryImport(Library)]
    private static partial long PGM_error_code(nint handle);

    [LibraryImport(Library)]
    private static partial nint PGM_error_message(nint handle);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial nint PGM_create_dataset_const(nint handle, string dataset, long isBatch, long batchSize);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial nint PGM_create_dataset_mutable(nint handle, string dataset, long isBatch, long batchSize);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial void PGM_dataset_const_add_buffer(
        nint handle, nint dataset, string component, long each, long total, nint offsets, nint rows);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial void PGM_dataset_mutable_add_buffer(
        nint handle, nint dataset, string component, long each, long total, nint offsets, nint rows);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial void PGM_dataset_const_add_attribute_buffer(
        nint handle, nint dataset, string component, string attribute, nint data);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial void PGM_dataset_mutable_add_attribute_buffer(
        nint handle, nint dataset, string component, string attribute, nint data);

    [LibraryImport(Library)]
    private static partial nint PGM_create_model(nint handle, double frequencyHz, nint input);

    [LibraryImport(Library)]
    private static partial nint PGM_create_options(nint handle);

    [LibraryImport(Library)]
    private static partial void PGM_set_calculation_method(nint handle, nint options, long method);

    [LibraryImport(Library)]
    private static partial void PGM_set_err_tol(nint handle, nint options, double tolerance);

    [LibraryImport(Library)]
    private static partial void PGM_set_threading(nint handle, nint options, long threading);

    [LibraryImport(Library)]
    private static partial void PGM_calculate(nint handle, nint model, nint options, nint output, nint batch);

    private nint Input(Network network, int[] loaded)
    {
        const sbyte On = 1, ConstantPower = 0;
        nint input = PGM_create_dataset_const(handle, "input", 0, 1);
        int ids = 0;
        void Component<T>(string name, IReadOnlyList<T> items, params (string Attribute, Func<T, ValueType> Value)[] columns)
        {
            PGM_dataset_const_add_buffer(handle, input, name, items.Count, items.Count, 0, 0);
            Column(input, name, "id", Enumerable.Range(ids, items.Count));
            ids += items.Count;
            foreach ((string attribute, Func<T, ValueType> value) in columns)
            {
                if (value(items[0]) is int)
                    Column(input, name, attribute, items.Select(value).Cast<int>());
                else if (value(items[0]) is sbyte)
                    Column(input, name, attribute, items.Select(value).Cast<sbyte>());
                else
                    Column(input, name, attribute, items.Select(value).Cast<double>());
            }
        }

        Component("node", network.Buses, ("u_rated", bus => 1e3 * bus.Kv));
        Component(
            "line", [.. network.Branches.Where(branch => branch.Closed)], ("from_node", line => line.From),
            ("to_node", line => line.To), ("from_status", _ => On), ("to_status", _ => On), ("r1", line => line.ROhm),
            ("x1", line => line.XOhm), ("c1", _ => 0.0), ("tan1", _ => 0.0));
        Component(
            "source", network.Sources, ("node", source => source.Bus), ("status", _ => On), ("u_ref", source => source.VoltagePu),
            ("sk", _ => 1e20));
        Component(
            "sym_load", loaded, ("node", bus => bus), ("status", _ => On), ("type", _ => ConstantPower),
            ("p_specified", _ => 0.0), ("q_specified", _ => 0.0));
        return input;
    }

    private void Column<T>(nint dataset, string component, string attribute, IEnumerable<T> values)
        where T : unmanaged
    {
        T[] all = [.. values], copy = GC.AllocateArray<T>(all.Length, pinned: true);
        all.CopyTo(copy, 0);
        pinned.Add(copy);
        PGM_dataset_const_add_attribute_buffer(
            handle, dataset, component, attribute, Marshal.UnsafeAddrOfPinnedArrayElement(copy, 0));
        Check();
    }

    private void Check()
    {
        if (PGM_error_code(handle) != 0)
            throw new InvalidOperationException(Marshal.PtrToStringUTF8(PGM_error_message(handle)));
    }
}
