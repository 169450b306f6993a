using System.Diagnostics;
using System.Globalization;
using System.Text;
using Headroom.Testing;

namespace Headroom.Cli.Tests;

/// <summary>How a command ended.</summary>
internal sealed record ToolResult(int Code, string Output, string Errors)
{
    /// <summary>Fails the test, showing all that was printed, unless the exit code is this one.</summary>
    public ToolResult Expect(int code = 0)
    {
        Assert.True(Code == code, $"The exit code is {Code}, not {code}.\n{Output}\n{Errors}");
        return this;
    }
}

/// <summary>The headroom tool as a real process. Disposing of it kills it.</summary>
internal sealed class Tool : IDisposable
{
    private readonly StringBuilder output = new();
    private readonly StringBuilder errors = new();
    private readonly Process process;

    /// <summary>
    /// Starts any program, such as a shell that starts <see cref="Checkout.Tool"/>. It inherits no HEADROOM_ variable.
    /// </summary>
    public Tool(string folder, string[] command, IReadOnlyDictionary<string, string>? environment = null)
    {
        ProcessStartInfo start = new(
            command[0], command[1..])
        { WorkingDirectory = folder, RedirectStandardOutput = true, RedirectStandardError = true };
        foreach (string inherited in start.Environment.Keys
            .Where(name => name.StartsWith("HEADROOM_", StringComparison.Ordinal)).ToList())
            start.Environment.Remove(inherited);
        foreach ((string name, string value) in environment ?? new Dictionary<string, string>())
            start.Environment[name] = value;
        process = new Process { StartInfo = start };
        process.OutputDataReceived += (_, line) => Append(output, line.Data);
        process.ErrorDataReceived += (_, line) => Append(errors, line.Data);
        process.Start();
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    public int Id => process.Id;

    public bool HasExited => process.HasExited;

    /// <summary>Standard error so far.</summary>
    public string Errors => Read(errors);

    public static Tool Start(string folder, string[] arguments, IReadOnlyDictionary<string, string>? environment = null) =>
        new(folder, [.. Checkout.Tool, .. arguments], environment);

    public static Task<ToolResult> RunAsync(string folder, params string[] arguments) => RunAsync(folder, arguments, null);

    public static async Task<ToolResult> RunAsync(
        string folder, string[] arguments, IReadOnlyDictionary<string, string>? environment)
    {
        using Tool tool = Start(folder, arguments, environment);
        return await tool.EndAsync();
    }

    public async Task<ToolResult> EndAsync()
    {
        await process.WaitForExitAsync().WaitAsync(4 * Wait.Limit);
        return new ToolResult(process.ExitCode, Read(output), Errors);
    }

    /// <summary>Sends a signal by its name, such as TERM or STOP.</summary>
    public void Signal(string name)
    {
        using Process kill = Process.Start("kill", ["-s", name, Id.ToString(CultureInfo.InvariantCulture)]);
        kill.WaitForExit();
    }

    /// <summary>As kill -9 does.</summary>
    public void Kill()
    {
        process.Kill(entireProcessTree: true);
        process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        process.Dispose();
    }

    private static void Append(StringBuilder text, string? line)
    {
        lock (text)
            text.Append(line is null ? "" : line + "\n");
    }

    private static string Read(StringBuilder text)
    {
        lock (text)
            return text.ToString();
    }
}
