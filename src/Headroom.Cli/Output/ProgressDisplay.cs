using System.Diagnostics;
using Headroom.Engine;
using Spectre.Console;

namespace Headroom.Cli.Output;

/// <summary>Progress on standard error: a bar on a terminal, and elsewhere a plain line every few seconds.</summary>
internal sealed class ProgressDisplay(Action<RunProgress> update, Action<string> write)
{
    private static readonly TimeSpan LineInterval = TimeSpan.FromSeconds(5);

    public static async Task<T> ShowAsync<T>(bool quiet, Func<ProgressDisplay, Task<T>> work)
    {
        if (quiet || Console.IsErrorRedirected || Environment.GetEnvironmentVariable("TERM") == "dumb")
            return await work(new ProgressDisplay(quiet ? _ => { } : Lines(), Console.Error.WriteLine));
        return await WithBarAsync(work);
    }

    /// <summary>Such as "1:05" or "2:03:20".</summary>
    public static string Clock(TimeSpan time) =>
        time.TotalHours >= 1 ? $"{(int)time.TotalHours}:{time:mm\\:ss}" : $"{time.Minutes}:{time.Seconds:00}";

    public void Update(RunProgress progress) => update(progress);

    public void Notice(string sentence) => write(TextTable.Printable(sentence));

    private static Task<T> WithBarAsync<T>(Func<ProgressDisplay, Task<T>> work)
    {
        IAnsiConsole console = AnsiConsole.Create(
            new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error), Interactive = InteractionSupport.Yes });
        Progress bar = console
            .Progress()
            .AutoClear(true)
            .AutoRefresh(false)
            .Columns(
                new ProgressBarColumn { Width = 20 }, new PercentageColumn(),
                new TaskDescriptionColumn { Alignment = Justify.Left });
        return bar.StartAsync(context =>
        {
            ProgressTask task = context.AddTask("starting", maxValue: 1);
            context.Refresh();
            return work(new ProgressDisplay(
                progress =>
                {
                    (task.Value, task.Description) = (Math.Min(progress.Fraction, 0.999), Markup.Escape(Describe(progress)));
                    context.Refresh();
                },
                line => console.WriteLine(line)));
        });
    }

    private static Action<RunProgress> Lines()
    {
        Stopwatch? sinceLine = null;
        return progress =>
        {
            if (sinceLine?.Elapsed < LineInterval)
                return;
            sinceLine = Stopwatch.StartNew();
            Console.Error.WriteLine($"{Clock(progress.Elapsed),6} {progress.Fraction * 100,3:0} %  {Describe(progress)}");
        };
    }

    private static string Describe(RunProgress progress) => TextTable.Printable(progress.Stage)
        + (progress.Generation > 0 ? $", round {progress.Generation}" : "")
        + (progress.FrontSize > 0 ? $", front of {progress.FrontSize}" : "")
        + (progress.Remaining is { TotalSeconds: >= 1 } left ? $", about {Clock(left)} left" : "");
}
