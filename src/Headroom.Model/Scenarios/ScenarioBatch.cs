using Headroom.Grid.Flows;
using Headroom.Grid.Lanes;
using Headroom.Grid.Networks;
using Headroom.Numerics;

namespace Headroom.Model.Scenarios;

/// <summary>Up to 16 scenarios of the full set, one in each lane. Spare lanes repeat the last.</summary>
internal sealed class ScenarioBatch : IDemand
{
    private readonly ScenarioDemand demand;
    private readonly double[] profiles;

    public ScenarioBatch(ScenarioDemand demand, ReadOnlySpan<long> scenarios, Spending? spending = null)
    {
        (this.demand, Prices) = (demand, spending?.Prices);
        for (int lane = 0; spending is not null && lane < scenarios.Length; lane++)
            Waived |= Array.BinarySearch(spending.Waived, scenarios[lane]) >= 0 ? LaneSet.Only(lane) : default;
        ScenarioSettings settings = demand.Settings;
        IReadOnlyList<double[]> columns = settings.Table.Columns;
        Scenarios = [.. scenarios];
        profiles = new double[(columns.Count + 1) * LaneSet.Capacity];
        NoiseKeys = settings.Sample is { LoadSpread: > 0 } ? new uint[2 * LaneSet.Capacity] : [];
        Span<int> rows = stackalloc int[LaneSet.Capacity];
        ulong seed = Fingerprint.Add(0, settings.Sample?.Seed ?? 0);
        for (int lane = 0; lane < LaneSet.Capacity; lane++)
        {
            long scenario = scenarios[Math.Min(lane, scenarios.Length - 1)];
            ulong key = Fingerprint.Add(seed, scenario);
            rows[lane] = settings.Sample is null
                ? (int)scenario
                : demand.RowAt((Fingerprint.Add(key, 0L) >> 11) / (double)(1UL << 53));
            if (NoiseKeys.Length > 0)
                (NoiseKeys[lane], NoiseKeys[LaneSet.Capacity + lane]) = ((uint)key, (uint)(key >> 32));
        }
        Rows = [.. rows[..scenarios.Length]];
        profiles.AsSpan(0, LaneSet.Capacity).Fill(1);
        for (int column = 0; column < columns.Count; column++)
        {
            double[] values = columns[column];
            for (int lane = 0; lane < LaneSet.Capacity; lane++)
                profiles[((column + 1) * LaneSet.Capacity) + lane] = values[rows[lane]];
        }
    }

    /// <summary>The scenarios of another batch, with each column of the table scaled by 1 plus its error.</summary>
    public ScenarioBatch(ScenarioBatch forecast, double[] errors)
    {
        (demand, Prices, Waived) = (forecast.demand, forecast.Prices, forecast.Waived);
        (Scenarios, Rows, NoiseKeys, profiles) = (forecast.Scenarios, forecast.Rows, forecast.NoiseKeys, [.. forecast.profiles]);
        for (int index = LaneSet.Capacity; index < profiles.Length; index++)
            profiles[index] *= 1 + errors[(index / LaneSet.Capacity) - 1];
    }

    public long[] Scenarios { get; }

    /// <summary>For each scenario, the row of the table that it is or was drawn from.</summary>
    public int[] Rows { get; }

    /// <summary>Those of the plan's <see cref="Spending"/>, if it has one.</summary>
    public double[]? Prices { get; }

    /// <summary>The lanes in which no curtailment budget is spent.</summary>
    public LaneSet Waived { get; }

    public LaneSet Lanes => LaneSet.First(Scenarios.Length);

    /// <summary>The low halves of each lane's key, then the high halves; empty where loads have no noise.</summary>
    public uint[] NoiseKeys { get; }

    public void At(int bus, Span<double> kw, Span<double> kvar) => demand.At(bus, this, kw, kvar);

    public void Of(int element, Span<double> kw, Span<double> kvar) => demand.Of(element, this, kw, kvar);

    /// <summary>Each of <see cref="Network.Elements"/>, with the power that it has in one lane and no profile.</summary>
    public Load[] AsLoads(int lane)
    {
        double[] kw = new double[LaneSet.Capacity], kvar = new double[LaneSet.Capacity];
        Load Now(Load given, int element)
        {
            Of(element, kw, kvar);
            return new(given.Bus, kw[lane], kvar[lane]) { Wiring = given.Wiring };
        }

        return [.. demand.Network.Elements().Select(Now)];
    }

    /// <summary>What a bus's loads draw in one lane, without its existing generators.</summary>
    public (double Kw, double Kvar) LoadAt(int bus, int lane, DemandPart part = DemandPart.Loads)
    {
        Span<double> kw = stackalloc double[LaneSet.Capacity], kvar = stackalloc double[LaneSet.Capacity];
        demand.At(bus, this, kw, kvar, part);
        return (kw[lane], kvar[lane]);
    }

    /// <summary>A column of the table, by lane; column -1 is 1 throughout.</summary>
    public ReadOnlySpan<double> Profile(int column) => profiles.AsSpan((column + 1) * LaneSet.Capacity, LaneSet.Capacity);
}
