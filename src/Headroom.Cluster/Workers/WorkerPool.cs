using System.Diagnostics;

namespace Headroom.Cluster.Workers;

/// <summary>
/// A node's solving threads. They are its own, since solving on the thread pool would starve the cluster's heartbeats.
/// Owners share them by start-time fair queueing: the next batch is that of the owner who has had the least time.
/// </summary>
internal sealed class WorkerPool : IDisposable
{
    private const double LoadWindowSeconds = 5;

    private readonly object gate = new();
    private readonly Dictionary<string, Owner> owners = [];
    private double virtualSeconds;
    private double load;
    private long loadAt = Stopwatch.GetTimestamp();
    private bool disposed;

    public WorkerPool(int workers)
    {
        Workers = workers;
        foreach (int worker in Enumerable.Range(0, workers))
            new Thread(() => Work(worker)) { IsBackground = true, Name = $"worker {worker}" }.Start();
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

    /// <param name="owner">What was submitted: a campaign's studies have one share between them.</param>
    /// <param name="batch">Takes the number of its worker, and does not throw.</param>
    public void Add(string owner, Action<int> batch)
    {
        lock (gate)
        {
            if (!owners.TryGetValue(owner, out Owner? share))
                owners[owner] = share = new Owner();
            // Time spent idle earns no credit.
            if (share.Waiting.Count == 0)
                share.Seconds = Math.Max(share.Seconds, virtualSeconds);
            share.Waiting.Enqueue(batch);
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

    private void Work(int worker)
    {
        while (Take() is ({ } owner, { } batch))
        {
            long began = Stopwatch.GetTimestamp();
            batch(worker);
            lock (gate)
            {
                double seconds = Stopwatch.GetElapsedTime(began).TotalSeconds;
                owner.Seconds += seconds;
                Seconds += seconds;
                owner.Running--;
                Batches++;
                CountBusy(-1);
            }
        }
    }

    private (Owner? Owner, Action<int>? Batch) Take()
    {
        lock (gate)
        {
            while (!disposed)
            {
                if (owners.Values.Where(owner => owner.Waiting.Count > 0).MinBy(owner => owner.Seconds) is { } next)
                {
                    virtualSeconds = Math.Max(virtualSeconds, next.Seconds);
                    next.Running++;
                    CountBusy(1);
                    ForgetIdleOwners();
                    return (next, next.Waiting.Dequeue());
                }
                Monitor.Wait(gate);
            }
            return (null, null);
        }
    }

    /// <summary>One that is ahead of its share is kept until the others have caught up.</summary>
    private void ForgetIdleOwners()
    {
        foreach ((string name, Owner owner) in owners)
        {
            if (owner is { Waiting.Count: 0, Running: 0 } && owner.Seconds <= virtualSeconds)
                owners.Remove(name);
        }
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

    private sealed class Owner
    {
        public Queue<Action<int>> Waiting { get; } = new();

        public int Running { get; set; }

        public double Seconds { get; set; }
    }
}
