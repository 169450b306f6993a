using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Headroom.Testing;

/// <summary>
/// Waits for a condition. The limit only ends a test that would hang, and is far above what a busy machine needs.
/// </summary>
internal static class Wait
{
    public static readonly TimeSpan Limit = TimeSpan.FromMinutes(5);

    public static Task UntilAsync(Func<bool> holds, [CallerArgumentExpression(nameof(holds))] string what = "") =>
        ForAsync(() => Task.FromResult(holds()), held => held, what);

    /// <summary>Until a server that the test started answers a GET with success.</summary>
    public static async Task UntilOkAsync(string url)
    {
        using HttpClient http = new(new SocketsHttpHandler { UseProxy = false });
        await ForAsync(() => http.GetStringAsync(url).ContinueWith(get => get.IsCompletedSuccessfully), ok => ok, url);
    }

    /// <summary>Reads until a value is accepted, and returns that one.</summary>
    public static async Task<T> ForAsync<T>(
        Func<Task<T>> read, Func<T, bool> accept, [CallerArgumentExpression(nameof(accept))] string what = "")
    {
        Stopwatch waited = Stopwatch.StartNew();
        while (true)
        {
            T value = await read();
            if (accept(value))
                return value;
            if (waited.Elapsed > Limit)
                throw new TimeoutException($"Waited in vain for {what}; the last value was {value}");
            await Task.Delay((int)Math.Clamp(waited.ElapsedMilliseconds / 10, 10, 250));
        }
    }
}
