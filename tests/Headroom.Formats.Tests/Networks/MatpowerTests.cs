using Headroom.Formats.Networks;
using Headroom.Formats.Networks.Matpower;
using static Headroom.Formats.Tests.Networks.NetworkText;

namespace Headroom.Formats.Tests.Networks;

public class MatpowerTests
{
    [Theory]
    [InlineData("[1 -2 + 3, 4 - 1]", new[] { 1.0, 1, 3 })]
    [InlineData("[50/3*3 -2^2 2^-1 12/sqrt(4) (1 +1)]", new[] { 50, -4, 0.5, 6, 2 })]
    [InlineData("[1.e1 .5 1D2 1e+1]'", new[] { 10, 0.5, 100, 10 })]
    [InlineData("[1 2].*[3 4]./2", new[] { 1.5, 4 })]
    [InlineData("[1 ... more\n 2 % one\n%{\n 7 7\n%}\n 3 4]", new[] { 1.0, 2, 3, 4 })]
    [InlineData("sin(acos(0.6)) * ones(1, 2)", new[] { 0.8, 0.8 })]
    [InlineData("[1 2]; mpc.x(end + 1, :) = [3 4]", new[] { 1.0, 2, 3, 4 })]
    [InlineData("[1 2]; y = mpc.x; y(1, 1) = 9; mpc.x = [mpc.x; y]", new[] { 1.0, 2, 9, 2 })]
    [InlineData("5:-2:size([1 2], 1)", new[] { 5.0, 3, 1 })]
    public void Run_EvaluatesAsMatlabDoes(string expression, double[] expected) =>
        Assert.Equal(
            expected, MatlabScript.Run($"mpc.x = {expression};", "case.m")["x"].Cells, (a, b) => Math.Abs(a - b) < 1e-10);

    [Theory]
    [InlineData("mpc = scale_load(2, mpc);", "'scale_load' is not a variable")]
    [InlineData("if 1, mpc.baseMVA = 5; end", "assignments only")]
    [InlineData("mpc.bus(:, PD) = [1 2];", "differ in size")]
    [InlineData("x = mpc.bus(9, 1);", "outside the 4 by 13 matrix")]
    [InlineData("x = zeros(1e5, 1e5);", "far more numbers")]
    [InlineData("x = [1 2; 3];", "this row has 1 numbers")]
    public void Read_AStatementThatIsNotUnderstoodIsRefusedWithItsLine(string statement, string cause) =>
        AssertRefused(() => Read($"{Samples.Matpower}\n{statement}"), "line 26", cause);

    [Fact]
    public void Read_DeepNestingIsRefused() =>
        AssertRefused(() => Read("mpc.baseMVA = " + new string('(', 100_000)), "nested more than 64");

    [Fact]
    public void Read_BranchesAreTheirRowsAndRatingZeroIsUnrated()
    {
        NetworkFile file = Read(Samples.Matpower);

        Assert.Equal(["1", "2", "3", "4"], file.Network.Branches.Select(branch => branch.Id));
        Assert.Null(file.Branch("2").MaxKva);
        Assert.Equal("Miller's", file.Network.Buses[2].Label);
        Assert.Contains("row 1 of gen (PMIN 0, PMAX 10, QMIN -10, QMAX 10)", Assert.Single(file.Assumptions).Cause);
    }

    [Fact]
    public void Read_Version1GivesItsMatricesApart()
    {
        string text = Samples.Matpower.With("function mpc", "function [baseMVA, bus, gen, branch]").With("mpc.", "");

        Assert.Equal(Read(Samples.Matpower).Solve().LossKw, Read(text).Solve().LossKw);
    }

    [Fact]
    public void Read_WithNoBaseVoltageThePerUnitFiguresAreTheSameAndAmperesAreRefused()
    {
        NetworkFile file = Read(Samples.Matpower + "\nmpc.bus(:, BASE_KV) = 0;");

        Assert.False(file.Network.HasVoltageBase);
        Assert.Equal(Read(Samples.Matpower).Solve().LossKw, file.Solve().LossKw, 1e-9);
        Assert.Equal(file.Solve().LossKw, file.Converted().Solve().LossKw);
        AssertRefused(
            () => Folder(
                "bus,kv,p_kw,q_kvar,source_pu,kv_assumed\n1,1,0,0,1,yes\n2,1,5,0,,yes",
                "branch,from,to,r_ohm,x_ohm,state,max_a\n1,1,2,1,0,1,9"),
            "column max_a");
    }

    [Fact]
    public void Read_WhatIsLeftOutIsListedOrRefused()
    {
        NetworkFile file = Read(Samples.Matpower.With("4 1 1000", "4 4 1000") + "\nmpc.reserves.zones = [1 1];");

        Assert.Contains("isolated buses (type 4)", file.Assumed());
        Assert.Contains("not used: reserves.zones", file.Assumed());
        AssertRefused(() => Read(Samples.Matpower + "\nmpc.dcline = [2 4 1 5 5];"), "line 26, row 1 of dcline", "DC line");
    }
}
