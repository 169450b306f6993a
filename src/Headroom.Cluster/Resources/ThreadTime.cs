using System.Runtime.InteropServices;

namespace Headroom.Cluster.Resources;

/// <summary>The processor time of the calling thread, which unlike the clock does not count waiting for a core.</summary>
internal static partial class ThreadTime
{
    /// <summary>CLOCK_THREAD_CPUTIME_ID.</summary>
    private static readonly int ThreadClock = OperatingSystem.IsMacOS() ? 16 : 3;

    public static double Seconds
    {
        get
        {
            if (!OperatingSystem.IsWindows())
                return ClockGetTime(ThreadClock, out TimeSpec time) == 0 ? time.Seconds + (time.Nanoseconds / 1e9) : 0;
            const nint CurrentThread = -2;
            return GetThreadTimes(CurrentThread, out _, out _, out long kernel, out long user) != 0
                ? TimeSpan.FromTicks(kernel + user).TotalSeconds
                : 0;
        }
    }

    [LibraryImport("libc", EntryPoint = "clock_gettime")]
    private static partial int ClockGetTime(int clock, out TimeSpec time);

    [LibraryImport("kernel32")]
    private static partial int GetThreadTimes(nint thread, out long created, out long exited, out long kernel, out long user);

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct TimeSpec(nint Seconds, nint Nanoseconds);
}
