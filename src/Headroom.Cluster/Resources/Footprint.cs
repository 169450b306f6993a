using Headroom.Formats.Results;
using Headroom.Grid.Networks;
using Headroom.Model.Studies;
using Headroom.Numerics;
using Headroom.Planning.Wire;

namespace Headroom.Cluster.Resources;

/// <summary>
/// Estimates of memory, in bytes. They need only be near: work that runs out of memory is given more and tried again.
/// </summary>
internal static class Footprint
{
    private const long Megabyte = 1 << 20;

    private const long Remembered = 48 * Megabyte;

    /// <summary>A network with what is derived from it.</summary>
    private const long PerBus = 1024;

    /// <summary>Sizing keeps the power flow of every bus in every scenario of the working set.</summary>
    private const long PerBusAndScenario = 96;

    /// <summary>Outside the working set, scenarios pass through a few batches of lanes.</summary>
    private const int ScenariosInLanes = 32;

    /// <summary>Of an island's population, with its share of the chains and of the answers that wait.</summary>
    private const long PerMember = 16 << 10;

    /// <summary>A gzipped line, and its share of the charts' rows.</summary>
    private const long PerListedRow = 256;

    /// <summary>A bus of three phases takes about as much as four of a balanced network.</summary>
    public static int BusesOf(Network network) => network.Buses.Count * (network.HasPhases ? 4 : 1);

    /// <summary>They are held both as they came and as they were read.</summary>
    public static long OfInputs(long fileBytes) => 3 * fileBytes;

    /// <summary>A coordinator, without its inputs.</summary>
    public static long OfCoordinator(int buses) => Megabyte + (PerBus * buses);

    /// <summary>Beyond the first: each one's population and turns, and their copy in a checkpoint.</summary>
    public static long OfIslands(SearchSettings search) => (search.Islands - 1L) * search.Population * PerMember;

    /// <summary>What it gathers from the workers for operation.csv and the report, until all has come.</summary>
    public static long OfResultParts(long scenarios) => PerListedRow * Math.Min(scenarios, OperationCsv.MaxScenariosInFull);

    /// <summary>Reading the inputs or writing the results, for a coordinator of that size.</summary>
    public static long OfReadingOrWriting(long coordinatorBytes) => (16 * Megabyte) + (4 * coordinatorBytes);

    /// <summary>One worker on a job, with what it remembers of those before.</summary>
    public static long OfWorker(int buses, Job job) =>
        (4 * Megabyte) + (job.Setting is null && job.Replay is not { IsShared: true } ? 0 : Remembered / Memo.Thrift)
        + (buses * (PerBus + (PerBusAndScenario * (ScenariosInLanes + (job.Setting?.Scenarios.Count ?? 0)))));
}
