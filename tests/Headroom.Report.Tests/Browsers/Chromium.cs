using System.Collections.Concurrent;
using Headroom.Testing;
using Microsoft.Playwright;

namespace Headroom.Report.Tests.Browsers;

/// <summary>The machine's own Chromium, started once for a class of tests. It can resolve no host name.</summary>
public sealed class Chromium : IAsyncLifetime
{
    private IPlaywright? driver;
    private IBrowser? browser;

    public async ValueTask InitializeAsync()
    {
        if (Machine.Find("chromium") is not { } program)
            return;
        Assertions.SetDefaultExpectTimeout((float)Wait.Limit.TotalMilliseconds);
        driver = await Playwright.CreateAsync();
        browser = await driver.Chromium.LaunchAsync(new()
        {
            ExecutablePath = program,
            Args = ["--disable-gpu", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
        });
    }

    public async ValueTask DisposeAsync()
    {
        if (browser is not null)
            await browser.DisposeAsync();
        driver?.Dispose();
    }

    /// <param name="address">A file's path, or a node's URL.</param>
    /// <param name="width">Of the window, in pixels.</param>
    internal async Task<Tab> OpenAsync(string address, int width = 1280)
    {
        Assert.SkipWhen(browser is null, "Chromium is not on the path: its Debian package is chromium.");
        Uri url = new(address);
        Tab tab = new(await browser.NewPageAsync(new() { ViewportSize = new() { Width = width, Height = 900 } }), url);
        await tab.Page.GotoAsync(url.AbsoluteUri);
        await tab["main"].WaitForAsync(new() { State = WaitForSelectorState.Attached });
        return tab;
    }
}

/// <summary>A page, and all that it should never do: errors, dialogs and requests to anywhere but where it came from.</summary>
internal sealed class Tab : IAsyncDisposable
{
    private readonly ConcurrentQueue<string> complaints = [];

    public Tab(IPage page, Uri url)
    {
        Page = page;
        page.SetDefaultTimeout((float)Wait.Limit.TotalMilliseconds);
        page.PageError += (_, error) => complaints.Enqueue(error);
        page.Console += (_, message) => Complain(message.Type is "error" or "warning", message.Text);
        page.Request += (_, request) => Complain(!request.Url.StartsWith(url.AbsoluteUri, StringComparison.Ordinal), request.Url);
        page.Dialog += async (_, dialog) =>
        {
            Complain(dialog.Type != DialogType.Confirm, $"dialog: {dialog.Message}");
            await dialog.AcceptAsync();
        };
    }

    public IPage Page { get; }

    public IReadOnlyCollection<string> Complaints => complaints;

    public ILocator this[string selector] => Page.Locator(selector);

    public ILocator Button(string name) => Page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true });

    public ILocator Field(string label) => Page.GetByLabel(label, new() { Exact = true });

    /// <summary>Presses a button, and saves what the page then offers.</summary>
    public async Task<string> DownloadAsync(string button, string path)
    {
        await (await Page.RunAndWaitForDownloadAsync(() => Button(button).ClickAsync())).SaveAsAsync(path);
        return path;
    }

    public Task<bool> FitsWindowAsync() => Page.EvaluateAsync<bool>("document.documentElement.scrollWidth <= innerWidth");

    public async ValueTask DisposeAsync() => await Page.CloseAsync();

    private void Complain(bool wrong, string what)
    {
        if (wrong)
            complaints.Enqueue(what);
    }
}
