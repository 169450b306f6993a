using Headroom.Cluster.Questions;

namespace Headroom.Cluster.Tests;

public sealed class RehearsalTests
{
    /// <summary>In the tool, nobody would see it fail.</summary>
    [Fact]
    public void Rehearsal_ReachesAPlanAndItsReport()
    {
        Answered answer = Rehearsal.Run();

        Assert.True(answer.Feasible);
        Assert.Contains(answer.Files, file => file.Name == "report.html");
    }
}
