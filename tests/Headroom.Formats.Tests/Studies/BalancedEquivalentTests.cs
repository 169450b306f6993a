using Headroom.Formats.Exports;
using Headroom.Formats.Networks;
using Headroom.Formats.Networks.Checking;
using Headroom.Formats.Tests.Exports;
using Headroom.Formats.Tests.Networks;
using Headroom.Formats.Tests.Networks.Fields;
using Headroom.Grid.Networks;
using Headroom.Grid.PowerFlow;
using Headroom.Model.Studies;
using Headroom.Testing;

namespace Headroom.Formats.Tests.Studies;

/// <summary><c>phases: balanced</c>, and the exact method on three phases.</summary>
public class BalancedEquivalentTests
{
    private const string Head = "network: n\nobjectives: [loss_kw]\n", Exact = Head + "search: {method: exact}\n";

    private static (string, string)[] Feeder => [.. PhaseTableTests.Stored.Select(file => ($"n/{file.Name}", file.Text))];

    /// <summary>3 MW on one phase behind 1 ohm fall to 0.9 pu, and so do 3 MW on three behind 3 ohm.</summary>
    [Fact]
    public void Lateral_KeepsItsDropItsLossAndItsLoading()
    {
        Study study = StudyText.One(Head + "phases: balanced", Line("2", "2,3000,0,2"));
        NetworkFlow flow = study.Network.Solve([]);

        Assert.False(study.Network.HasPhases);
        Assert.Equal(0.9, flow.VoltagesPu[1]!.Value, 1e-7);
        Assert.Equal(1000.0 / 3, flow.LossKw, 1e-3);
        Assert.Equal(1000 / Math.Sqrt(3) / 6, flow.Branches[0].Lines[0].Percent!.Value, 1e-4);
    }

    [Fact]
    public void Warnings_SayWhatIsHiddenAndWhatIsLeftOut()
    {
        string warnings =
            string.Join('\n', StudyText.One(Head + "phases: balanced\nlimits: {unbalance_percent: 2}", Feeder).Warnings);

        Assert.All(
            (string[])
            [
                "It hides unbalance", "the phases have 1.007 to 1.044 pu",
                    "has constant power, at buses: mid, farm, pump, mill, house",
                "their controls are left out: bank", "reverse mode", "limits.unbalance_percent cannot bind",
            ],
            part => Assert.Contains(part, warnings));
        Assert.DoesNotContain(StudyText.One(Head + "limits: {unbalance_percent: 2}", Feeder)
            .Warnings, each => each.Contains("cannot bind"));
    }

    [Fact]
    public void Bank_BecomesOneRegulator_WhichHoldsTheSameBand()
    {
        Network given = UnbalancedNetworks.Draw(3, regulator: node => new(1.03, 1.05) { Relay = new($"r{node}", 1) });
        Network balanced = BalancedEquivalent.Of(new NetworkFile(given, []), "n").Network;

        Assert.Equal(["l1", "l2", "l3"], Assert.Single(balanced.RegulatedTaps()).Ids);
        Assert.InRange(balanced.Solve([]).VoltagesPu[2]!.Value, 1.03, 1.05);
        Assert.Equal(300, balanced.RatingA(1)!.Value, 1e-6);
    }

    [Theory]
    [InlineData("g.m")]
    [InlineData("g.json")]
    public void FormatsWithoutPhases_GetIt_AndSaySo(string path)
    {
        CaseFiles files = StudyText.One(Head, Line("2", "2,3000,0,2")).Network.As(path);

        Assert.Equal(0.9, files.ReadBack().VoltageAt("2"), 1e-7);
        Assert.Contains("It hides unbalance", files.Warned());
    }

    [Fact]
    public void Exact_TakesItWhereAllPhasesAreAlike_OrWhereItIsAskedFor()
    {
        Assert.Contains("It hides unbalance", StudyText.One(Exact, Line("1 2 3", "2,10,0,1\n2,10,0,2\n2,10,0,3")).Warnings[^1]);
        Assert.Contains("'phases: balanced'", Assert.Single(StudyText.Faults(Exact, Line("1 2 3", "2,10,0,1"))).Cause);
        Assert.Contains("'phases: balanced'", Assert.Single(StudyText.Faults(Exact, Line("2", "2,10,0,2"))).Cause);
        Assert.False(StudyText.One(Exact + "phases: balanced", Line("2", "2,10,0,2")).Network.HasPhases);
    }

    [Fact]
    public void Exact_TakesItForAFileWhoseOwnToolDoes() => Assert.False(
        BalancedEquivalent.ForExact(PandapowerFieldTests.FromJson(new(PeerSamples.UnbalancedPandapower)), "n").Network.HasPhases);

    private static (string, string)[] Line(string nodes, string loads) =>
    [
        ("n/buses.csv", "bus,kv,source_pu\n1,10,1\n2,10,\n"), ("n/network_format.csv", "format,phases\n2,3"),
        ("n/branches.csv", $"branch,from,to,r_ohm,x_ohm,state,max_a,from_nodes\na,1,2,1,0,closed,600,{nodes}"),
        ("n/loads.csv", $"bus,p_kw,q_kvar,legs\n{loads}"),
    ];
}
