using System.Diagnostics;
using Headroom.Testing;

namespace Headroom.Benchmarks.Studies;

/// <summary>
/// A whole process, from its start to its end. Processor time and memory are polled, and so miss its last moments.
/// </summary>
internal sealed record Measured(int Code, string Output, double Seconds, double ProcessorSeconds, double PeakMb)
{
    public static Measured Tool(params string[] arguments) => Program(Checkout.Tool[0], [Checkout.Tool[1], .. arguments]);

    public static Measured Program(string program, params string[] arguments)
    {
        long start = Stopwatch.GetTimestamp();
        using Process process = Process.Start(
            new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;
        Task<string> output = process.StandardOutput.ReadToEndAsync(), errors = process.StandardError.ReadToEndAsync();
        (double processorSeconds, long peakBytes) = (0, 0);
        while (!process.WaitForExit(20))
        {
            try
            {
                process.Refresh();
                (processorSeconds, peakBytes) = (
                    process.TotalProcessorTime.TotalSeconds, Math.Max(peakBytes, process.PeakWorkingSet64));
            }
            catch (Exception error) when (error is InvalidOperationException or System.ComponentModel.Win32Exception)
            {
                // It ended since the wait.
            }
        }
        return new Measured(
            process.ExitCode, output.Result + errors.Result, Stopwatch.GetElapsedTime(start).TotalSeconds, processorSeconds,
            peakBytes / 1e6);
    }

    public Measured Succeeded() => Code == 0 ? this : throw new InvalidOperationException($"The exit code is {Code}.\n{Output}");
}
