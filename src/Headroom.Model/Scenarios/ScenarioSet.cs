using Headroom.Grid.Lanes;
using Headroom.Numerics;

namespace Headroom.Model.Scenarios;

/// <summary>Some weighted scenarios of the full set, laid out in batches.</summary>
internal sealed class ScenarioSet
{
    private readonly ScenarioDemand demand;
    private readonly Spending? spending;
    private ulong? key;

    /// <param name="demand">Of the study.</param>
    /// <param name="scenarios">Indices into the full set.</param>
    /// <param name="weights">Left out, each scenario's own.</param>
    /// <param name="spending">That of the plan that is operated in them.</param>
    public ScenarioSet(ScenarioDemand demand, long[] scenarios, double[]? weights = null, Spending? spending = null)
    {
        (this.demand, this.spending) = (demand, spending);
        Scenarios = scenarios;
        IsPlain = weights is null && spending is null;
        Weights = weights ?? Array.ConvertAll(scenarios, demand.WeightOf);
        Batches = new ScenarioBatch[(scenarios.Length + LaneSet.Capacity - 1) / LaneSet.Capacity];
        for (int first = 0; first < scenarios.Length; first += LaneSet.Capacity)
            Batches[first / LaneSet.Capacity] = new(
                demand, scenarios.AsSpan(first, Math.Min(LaneSet.Capacity, scenarios.Length - first)), spending);
    }

    private ScenarioSet(ScenarioSet other, ScenarioBatch[] batches) =>
        (demand, Scenarios, Weights, Batches) = (other.demand, other.Scenarios, other.Weights, batches);

    public long[] Scenarios { get; }

    public double[] Weights { get; }

    public ScenarioBatch[] Batches { get; }

    /// <summary>By position, whether a search lets it break limits, as the study's risk covers it; null for none.</summary>
    public bool[]? Excused { get; init; }

    /// <summary>Whether it is a search's, on which speed counts for more than the last digits.</summary>
    public bool IsWorking => Excused is not null;

    /// <summary>Whether it is a search's, and yet the full set. Each plan then has its own use of the risk.</summary>
    public bool IsWhole { get; init; }

    /// <summary>By producer, what the full set has been seen to curtail for each kW that this set shows; empty for 1.</summary>
    public double[] CurtailmentBias { get; init; } = [];

    /// <summary>Whether its scenarios are as the full set has them, with their own weights and no plan's spending.</summary>
    public bool IsPlain { get; }

    /// <summary>Equal for plain sets that are equal.</summary>
    public ulong Key => key ??= Scenarios.Aggregate(0UL, Fingerprint.Add);

    public int Count => Scenarios.Length;

    /// <summary>The value of a column of the table in the scenario at a position; column -1 is 1 throughout.</summary>
    public double Profile(int column, int position) =>
        Batches[position / LaneSet.Capacity].Profile(column)[position % LaneSet.Capacity];

    /// <summary>The scenarios at some ascending positions, with their weights here.</summary>
    public ScenarioSet Only(int[] positions) => positions.Length == Count
        ? this
        : new(demand, Array.ConvertAll(positions, at => Scenarios[at]), Array.ConvertAll(positions, at => Weights[at]), spending)
        {
            Excused = Excused is null ? null : Array.ConvertAll(positions, at => Excused[at]),
        };

    /// <summary>With each column of the table scaled by 1 plus its error.</summary>
    public ScenarioSet Scaled(double[] errors) => new(this, Array.ConvertAll(Batches, batch => new ScenarioBatch(batch, errors)));

    /// <summary>The same, for a plan that is operated in its own way.</summary>
    public ScenarioSet Under(Spending own) =>
        new(demand, Scenarios, Weights, own) { Excused = Excused, IsWhole = IsWhole, CurtailmentBias = CurtailmentBias };

    public double BiasOf(int producer) => producer < CurtailmentBias.Length ? CurtailmentBias[producer] : 1;

    /// <summary>Whether a violation in it counts against a plan.</summary>
    public bool MustHold(int position) => Excused is null || !Excused[position];

    /// <summary>Whether sizing may spend the study's risk on it, if there is any.</summary>
    public bool MayExcuse(int position) => IsWhole || !MustHold(position);
}
