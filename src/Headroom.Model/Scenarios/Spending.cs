namespace Headroom.Model.Scenarios;

/// <summary>How a plan's operation spends the year's risk and curtailment budgets. With it each scenario stands alone.</summary>
/// <param name="Prices">By generator group, a factor on what the operating rule counts for its curtailment.</param>
/// <param name="Waived">In ascending order, the scenarios that the risk covers, in which no budget is spent.</param>
internal sealed record Spending(double[] Prices, long[] Waived);
