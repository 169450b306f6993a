using System.Text;
using Headroom.Formats.Networks;
using Headroom.Grid.Networks;
using Headroom.Grid.PowerFlow;
using Headroom.Testing;
using static Headroom.Formats.Tests.Networks.NetworkText;

namespace Headroom.Formats.Tests.Networks;

/// <summary>What holds for every imported format.</summary>
public class ImportTests
{
    public static TheoryData<string> Formats => ["MATPOWER", "pandapower", "power-grid-model", "OpenDSS"];

    [Theory]
    [MemberData(nameof(Formats))]
    public void Read_TheSampleHasTheFiguresOfTheNetworkWorkedOutByHand(string format)
    {
        NetworkFile file = Read(Samples.Text(format));
        NewtonRaphson expected = NewtonRaphson.Solve(Samples.Network, [3]);
        NetworkFlow flow = file.Solve();

        Assert.StartsWith(format, file.Format);
        Assert.Equal(expected.LossKw, flow.LossKw, 1e-5);
        Assert.Equal(expected.ImportKw, flow.ImportKw, 1e-4);
        Assert.All(Enumerable.Range(0, 4), bus => Assert.Equal(expected.VoltagesPu[bus], file.VoltageAt($"{bus + 1}"), 1e-7));
        Branch transformer = file.Network.Branches.Single(branch => branch.IsTransformer);
        bool byPower = format is "MATPOWER" or "power-grid-model";
        Assert.Equal(byPower ? 10_000 : null, transformer.MaxKva);
        Assert.Equal(byPower ? 0 : 10_000 / (Math.Sqrt(3) * 20), transformer.MaxA ?? 0, 1e-9);
        Assert.True(file.Network.Branches.Single(branch => !branch.Closed).Switchable);
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void Convert_LosesNothing(string format)
    {
        NetworkFile file = Read(Samples.Text(format));

        Assert.Equal(file.Parts(), file.Converted().Parts());
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void Read_AnyEncodingAndLineEnding(string format)
    {
        string text = Samples.Text(format);
        foreach (Encoding encoding in new[] { Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode })
        {
            foreach (string ending in new[] { "\r\n", "\r", " \n\n" })
            {
                string saved = text.Replace("...\n", "").Replace("\n", ending);
                Assert.Equal(Read(text).Parts(), Read(("grid", [.. encoding.Preamble, .. encoding.GetBytes(saved)])).Parts());
            }
        }
    }

    [Theory]
    [InlineData("Dear colleague, the network is attached.", "not a network in a format")]
    [InlineData("{\"type\": \"FeatureCollection\"}", "not a network in a format")]
    [InlineData("{\"node\":\n[1, 2", "line 2: this is not valid JSON")]
    [InlineData("MATLAB 5.0 MAT-file\0\0", "savecase")]
    public void Read_WhatIsNoNetworkIsSaidSo(string text, string cause) => AssertRefused(() => Read(text), cause);

    [Fact]
    public void Read_DeepJsonIsRefused() => AssertRefused(() => Read("{\"node\":" + new string('[', 100_000)), "depth of 64");

    [Fact]
    public void Read_AVoltageControlledGeneratorHoldsItsVoltageAsGiven()
    {
        NetworkFile file = Read(Samples.Matpower.With("4 1 1000", "4 2 1000"));

        Assert.Equal(1, NewtonRaphson.Solve(file.Network, [3]).VoltagesPu[3], 1e-6);
        Assert.Contains("voltage-controlled generators keep", file.Assumed());
        Assert.Contains("the generator at bus '4'", file.Assumed());
    }

    [Fact]
    public void Read_AVoltageControlledGeneratorStopsAtItsLimit()
    {
        NetworkFile file = Read(Samples.OpenDss.With("pf=1", "model=3 vpu=1.1 maxkvar=250"));

        Assert.Equal(250, file.Network.Generators.Single().QKvar);
    }

    [Fact]
    public void Read_AVoltageControlledGeneratorHoldsItsVoltageInAMesh()
    {
        NetworkFile file = Read(Samples.Matpower.With("4 1 1000", "4 2 1000").With("0   0;", "0   1;"));

        Assert.Equal(1, file.VoltageAt("4"), 1e-6);
        Assert.Equal(NewtonRaphson.Solve(file.Network, []).LossKw, file.Solve().LossKw, 1e-3);
    }

    [Fact]
    public void Read_AnImpedanceLoadDrawsWhatAShuntWould()
    {
        NetworkFile load =
            Read(Samples.PowerGridModel.With("\"type\": 0, \"p_specified\": 2e6", "\"type\": 1, \"p_specified\": 2e6"));
        NewtonRaphson shunt = NewtonRaphson.Solve(
            Samples.Network with
            {
                Buses =
                [
                    .. Samples.Network.Buses.Select(bus =>
                        bus.Id == "3" ? bus with { ShuntKw = 2000, ShuntKvar = 300 - 800 } : bus),
                ],
                Loads = [Samples.Network.Loads[1]],
            },
            [3]);

        Assert.Equal(shunt.ImportKw, load.Solve().ImportKw, 1e-3);
        Assert.Contains("depend on the voltage", load.Assumed());
    }
}
