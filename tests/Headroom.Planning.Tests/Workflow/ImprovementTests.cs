using Headroom.Grid.Networks;
using Headroom.Model.Assets;
using Headroom.Model.Metrics;
using Headroom.Model.Studies;
using Headroom.Operation;
using Headroom.Operation.Assets.Generators;
using Headroom.Operation.Operators;
using Headroom.Planning.Candidates;
using Headroom.Testing;
using static Headroom.Testing.TestAssets;

namespace Headroom.Planning.Tests.Workflow;

public sealed class ImprovementTests
{
    private readonly Network network = TestNetworks.Radial(1, buses: 8, ties: 2);
    private readonly SearchSpace space;

    public ImprovementTests()
    {
        OperatingModel model = new(Drive.StudyOf(network, Metric.LossKw)
            .With(new GeneratorGroup("dg", new Siting([.. Enumerable.Range(1, 7)], 2, 1000))) with
        { Switching = Switching.Static });
        space = new SearchSpace(model, new LowerLevel(model).TopologyOf(network.OpenBranches()));
    }

    [Fact]
    public void Improvements_OfOnePlan_AddUp()
    {
        (Improvement first, Improvement second) = (Between(At(1, 2), At(3, 2)), Between(At(1, 2), At(1, 4)));

        Assert.Equal(At(3, 4).Units, second.ApplyTo(first.ApplyTo(At(1, 2), space)!, space)!.Units);
    }

    [Fact]
    public void Improvement_WhoseUnitIsGoneOrHasNoRoom_DoesNotFit()
    {
        Assert.Null(Between(At(1, 2), At(3, 2)).ApplyTo(At(2, 4), space));
        Assert.Null(Between(At(1, 2), At(3, 2)).ApplyTo(At(1, 3), space));
        Assert.Null(Between(At(1), At(1, 5)).ApplyTo(At(2, 3), space));
    }

    [Fact]
    public void Improvement_OfTheSwitches_LeavesEveryDesignRadialOrDoesNotFit()
    {
        Design[] designs = [.. RadialSets.Of(network).Select(open => At(1) with { Open = [.. open.Order()] })];

        Design?[] changed = [.. designs.SelectMany(_ => designs, Between)
            .SelectMany(_ => designs, (improvement, design) => improvement.ApplyTo(design, space))];

        Design[] fitting = [.. changed.OfType<Design>()];
        Assert.All(fitting, design => Assert.Contains(designs, radial => radial.Open.SequenceEqual(design.Open)));
        Assert.InRange(fitting.Length, designs.Length * designs.Length, changed.Length - 1);
    }

    private static Improvement Between(Design before, Design after) => Improvement.Between(before, after, gain: 1);

    private Design At(params int[] buses) =>
        Design.Of(space.Reference.Open, buses.Select(bus => new DesignUnit(0, bus, 1000)), 0);
}
