namespace Headroom.Testing;

/// <summary>Study files that name no other file, for tests of how studies are run.</summary>
internal static class StudyTexts
{
    public const string BarePlan = "{}";

    /// <summary>A quick search with two objectives.</summary>
    public static string Search(int generations = 6, int population = 16) => $$"""
        network: ieee33
        limits: {voltage_pu: [0.9, 1.05], current_a: 300}
        generators:
          - {name: dg, buses: all, max_units: 3, max_kw: 4000}
        sops: {branches: ties, max_units: 1, max_kva: 1000}
        objectives: [hosting_kw, loss_kw]
        search: {population: {{population}}, generations: {{generations}}}

        """;

    /// <summary>Three islands, on a working set that probes make grow.</summary>
    public static string Islands(int generations) =>
        Search(generations, population: 8).Replace("search: {", "search: {islands: 3, ")
        + "scenarios: {sample: {count: 200, load_spread: 0.3, seed: 1}, reduce: {count: 2}}\n";

    /// <summary>The search, once for each seed.</summary>
    public static string Campaign(int seeds, int generations = 6, int population = 16) =>
        $"{Search(generations, population)}campaign: {{search.seed: [{string.Join(", ", Enumerable.Range(1, seeds))}]}}\n";

    /// <summary>For a capacity map. From a few thousand scenarios on, it has several batches.</summary>
    public static string Capacity(long count) => $$$"""
        network: baran69
        scenarios: {sample: {count: {{{count}}}, load_spread: 0.1, seed: 1}}
        limits: {voltage_pu: [0.93, 1.05], current_a: 400}
        objectives: [hosting_kw]

        """;

    /// <summary>For evaluating a plan. A million scenarios take about a second.</summary>
    public static string Sampled(long count) => $$$"""
        network: taiwan83
        scenarios: {sample: {count: {{{count}}}, load_spread: 0.1, seed: 1}}
        limits: {risk: 0.01}
        objectives: [loss_kw]

        """;
}
