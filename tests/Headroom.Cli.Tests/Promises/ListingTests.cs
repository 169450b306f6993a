using Headroom.Testing;
using Xunit.Sdk;

namespace Headroom.Cli.Tests.Promises;

public sealed class ListingTests : IDisposable
{
    private const string Approved = "a\na | requires above 0\na | requires at most 8\na | requires x\nb\n";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("b\n", "")]
    [InlineData("b\n", "c\n")]
    [InlineData("b\n", "b\nb | requires y\n")]
    [InlineData("at most 8", "at most 7")]
    [InlineData("above 0", "at least 1")]
    public void Check_ABreak_FailsEvenWhenApproving(string old, string now)
    {
        string path = scratch.Write("listing.txt", Approved);

        FailException failure =
            Assert.Throws<FailException>(() => Listing.Check(path, Lines(Approved.Replace(old, now)), approve: true));

        Assert.Contains("breaks the promise", failure.Message);
        Assert.Equal(Approved, File.ReadAllText(path));
    }

    [Theory]
    [InlineData("b\n", "b\nc\nc | requires y\n")]
    [InlineData("a | requires x\n", "")]
    [InlineData("at most 8", "at most 9")]
    [InlineData("above 0", "at least 0")]
    public void Check_AnAddition_FailsUntilApproved(string old, string now)
    {
        (string path, string present) = (scratch.Write("listing.txt", Approved), Approved.Replace(old, now));

        FailException failure = Assert.Throws<FailException>(() => Listing.Check(path, Lines(present), approve: false));
        Assert.Contains("APPROVE_LISTINGS=1", failure.Message);
        Assert.Equal(Approved, File.ReadAllText(path));

        Listing.Check(path, Lines(present), approve: true);
        Assert.Equal(present, File.ReadAllText(path));
    }

    private static string[] Lines(string text) => text.Split('\n', StringSplitOptions.RemoveEmptyEntries);
}
