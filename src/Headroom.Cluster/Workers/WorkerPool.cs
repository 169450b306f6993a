using System.Diagnostics;

namespace Headroom.Cluster.Workers;

/// <summary>
/// A node's solving threads. They are its own, since solving on the thread pool would starve the cluster's heartbeats.
/// </summary>
internal sealed class WorkerPool : IDisposable
{
    private const double LoadWindowSeconds = 5;

    private readonly object gate = new();
    private readonly Queue<Action> waiting = [];
    private double load;
    private long loadAt = Stopwatch.GetTimestamp();
    private bool disposed;

    public WorkerPool(int workers)
    {
        Workers = workers;
        foreach (int worker in Enumerable.Range(0, workers))
            new Thread(Work) { IsBackground = true, Name = $"worker {worker}" }.Start();
    }

    public int Workers { get; }

    public int Busy { get; private set; }

    public long Batches { get; private set; }

    /// <summary>The time that those batches took.</summary>
    public double Seconds { get; private set; }

    /// <summary>The share of the last seconds that the workers were busy.</summary>
    public double Load
    {
        get
        {
            lock (gate)
                return CountBusy(0);
        }
    }

    /// <summary>Batches run in the order added, and must not throw.</summary>
    public void Add(Action batch)
    {
        lock (gate)
        {
            waiting.Enqueue(batch);
            Monitor.Pulse(gate);
        }
    }

    public void Dispose()
    {
        lock (gate)
        {
            disposed = true;
            Monitor.PulseAll(gate);
        }
    }

    private void Work()
    {
        while (RunNext())
        {
        }
    }

    /// <summary>A method of its own, so that a waiting thread keeps no batch, and with it no study, in memory.</summary>
    private bool RunNext()
    {
        Action batch;
        lock (gate)
        {
            while (!disposed && waiting.Count == 0)
                Monitor.Wait(gate);
            if (disposed)
                return false;
            batch = waiting.Dequeue();
            CountBusy(1);
        }
        long began = Stopwatch.GetTimestamp();
        batch();
        lock (gate)
        {
            Seconds += Stopwatch.GetElapsedTime(began).TotalSeconds;
            Batches++;
            CountBusy(-1);
        }
        return true;
    }

    private double CountBusy(int change)
    {
        long now = Stopwatch.GetTimestamp();
        double kept = Math.Exp(-Stopwatch.GetElapsedTime(loadAt, now).TotalSeconds / LoadWindowSeconds);
        load = (kept * load) + ((1 - kept) * Busy / Math.Max(1, Workers));
        loadAt = now;
        Busy += change;
        return load;
    }
}
