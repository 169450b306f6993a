using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Headroom.Grid.Lanes;
using Headroom.Grid.Networks;

namespace Headroom.Model.Scenarios;

/// <summary>What each bus draws in each scenario before anything is built: its loads less its existing generators.</summary>
internal sealed class ScenarioDemand
{
    /// <summary>By bus, and by element.</summary>
    private readonly Term[][] terms, elements;
    private readonly double[] cumulativeWeights;

    public ScenarioDemand(Network network, ScenarioSettings settings)
    {
        (Network, Settings) = (network, settings);
        ScenarioTable table = settings.Table;
        elements =
[
    .. network.Loads.Select((load, index) => TermsOf(load, index, settings)),
            .. network.Generators.Select(
                unit => (Term[])[new(-unit.PKw, -unit.QKvar, table.IndexOf(unit.Profile), Term.Generator)]),
        ];
        ILookup<int, Term> byBus = network.Elements().Zip(elements)
            .SelectMany(each => each.Second, (each, term) => (each.First.Bus, term))
            .ToLookup(each => each.Bus, each => each.term);
        terms = [.. Enumerable.Range(0, network.Buses.Count).Select(bus => byBus[bus].ToArray())];
        double sum = 0;
        cumulativeWeights = settings.Sample is null ? [] : [.. table.Weights.Select(weight => sum += weight)];
    }

    public Network Network { get; }

    public ScenarioSettings Settings { get; }

    public int Buses => terms.Length;

    /// <summary>A scenario's share of the year.</summary>
    public double WeightOf(long scenario) =>
        Settings.Sample is { } sample ? 1.0 / sample.Count : Settings.Table.Weights[scenario];

    /// <summary>The row in which the summed weights pass a share below 1.</summary>
    public int RowAt(double share)
    {
        double target = share * cumulativeWeights[^1];
        int low = 0;
        for (int span = cumulativeWeights.Length; span > 1; span -= span / 2)
            low += cumulativeWeights[low + (span / 2) - 1] <= target ? span / 2 : 0;
        return low;
    }

    /// <summary>Writes a bus's demand in all 16 lanes; if asked, only a part of it.</summary>
    public void At(int bus, ScenarioBatch batch, Span<double> kw, Span<double> kvar, DemandPart part = DemandPart.Net) =>
        Sum(terms[bus], batch, kw, kvar, part);

    /// <summary>The same for one of <see cref="Network.Elements"/>.</summary>
    public void Of(int element, ScenarioBatch batch, Span<double> kw, Span<double> kvar) =>
        Sum(elements[element], batch, kw, kvar, DemandPart.Net);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sum(Term[] own, ScenarioBatch batch, Span<double> kw, Span<double> kvar, DemandPart part)
    {
        const int Half = LaneSet.Capacity / 2;
        Vector512<double> kwLow = default, kwHigh = default, kvarLow = default, kvarHigh = default;
        foreach (ref readonly Term term in own.AsSpan())
        {
            if (term.Load < (int)part)
                continue;
            ReadOnlySpan<double> profile = batch.Profile(term.Column);
            Vector512<double> low = Vector512.Create(profile), high = Vector512.Create(profile[Half..]);
            if (term.Load >= 0 && batch.NoiseKeys.Length > 0)
            {
                Vector512<float> noise = LoadNoise.Draw(batch.NoiseKeys, term.Load, Settings.Sample!.LoadSpread);
                low *= Vector512.WidenLower(noise);
                high *= Vector512.WidenUpper(noise);
            }
            kwLow += low * term.Kw;
            kwHigh += high * term.Kw;
            kvarLow += low * term.Kvar;
            kvarHigh += high * term.Kvar;
        }
        kwLow.CopyTo(kw);
        kwHigh.CopyTo(kw[Half..]);
        kvarLow.CopyTo(kvar);
        kvarHigh.CopyTo(kvar[Half..]);
    }

    /// <summary>A load whose P and Q follow different profiles is two terms, which draw the same noise.</summary>
    private static Term[] TermsOf(Load load, int index, ScenarioSettings settings)
    {
        (ScenarioTable table, double scale) = (settings.Table, load.IsConnection ? 1 : settings.LoadScale);
        (int ofP, int ofQ) = (table.IndexOf(load.Profile), table.IndexOf(table.ReactiveProfileOf(load)));
        index = load.IsConnection ? Term.Connection : index;
        return ofP == ofQ
            ? [new Term(scale * load.PKw, scale * load.QKvar, ofP, index)]
            : [new Term(scale * load.PKw, 0, ofP, index), new Term(0, scale * load.QKvar, ofQ, index)];
    }

    /// <summary>A load of the network, with its index; or else a connected load or an existing generator.</summary>
    private readonly record struct Term(double Kw, double Kvar, int Column, int Load)
    {
        public const int Connection = (int)DemandPart.Loads, Generator = (int)DemandPart.Net;
    }
}

internal enum DemandPart
{
    /// <summary>All loads, less the existing generators.</summary>
    Net = -2,
    Loads,

    /// <summary>Without the loads that the study connects.</summary>
    GivenLoads,
}
