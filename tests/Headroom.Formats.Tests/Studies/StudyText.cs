using System.Text;
using Headroom.Formats.Inputs;
using Headroom.Formats.Studies;
using Headroom.Model.Studies;

namespace Headroom.Formats.Tests.Studies;

/// <summary>Studies from text, with their files in memory.</summary>
internal static class StudyText
{
    /// <summary>Two lines, so that what a test adds starts on line 3.</summary>
    public const string Least = "network: ieee33\nobjectives: [loss_kw]\n";

    public const string Day = "time,load,pv\n2025-06-02T11:00,0.5,0.75\n2025-06-02T12:00,1,0.25\n";

    /// <summary>Reads <see cref="Day"/> as day.csv.</summary>
    public const string EveryKey = """
        name: example
        network: ieee33
        scenarios:
          series: day.csv
          time_column: time
          date_order: day-first
          profiles: {sun: {column: pv, scale: peak}}
          load_scale: 1.3
          reduce: {method: backward, count: 12}
        limits:
          voltage_pu: [0.95, 1.05]
          current_a: 300
          ratings: [{branches: [1, 2], current_a: 456}]
          export_kw: 0
          generation_kw: 5000
          generator_units: 6
          bus_backfeed: false
          overcompensation: false
          risk: 0.001
        switching: per-scenario
        generators:
          - name: pv
            buses: [18, 7, 30]
            max_units: 2
            min_units: 1
            min_kw: 200
            max_kw: 15000
            step_kw: 100
            profile: sun
            curtailment: 0.03
            min_power_factor: 0.95
            max_kva: 16000
            cost_per_kw: 7
        sops: {branches: ties, max_units: 3, max_kva: 3000, step_kva: 100, loss_factor: 0.01}
        capacitors: {buses: [24, 30], max_kvar: 500, step_kvar: 50, max_switchings_per_day: 5}
        tap_changer: {min_pu: 0.9, max_pu: 1.1, step_pu: 0.01}
        demand_response: {buses: [7, 10], max_fraction: 0.2}
        contingencies: {branches: [22, 32], hours_per_year: 4, restore_by_switching: false}
        robustness: {tolerance: {loss_kw: 40, voltage_deviation: 0.3}, reference_radius: 0.2}
        costs: {energy_per_kwh: 1, sop_per_kva: 2, sop_upkeep: 0.3, interest: 0.4, years: 5, capacitor_per_kvar: 6,
          capacitor_per_switching: 7, emission_per_kwh: 8, shed_per_kwh: 9, unserved_per_kwh: 10}
        objectives: [hosting_kw, {loss_kw: 168, voltage_deviation: 1}]
        search: {method: mopso, islands: 2, population: 30, generations: 200, seed: 4, reconfiguration: wvd}
        decision: {method: fuzzy, weights: [3, 1]}

        """;

    public static InputBundle Files(params (string Name, string Text)[] files) =>
        new(files[0].Name, files.Select(file => KeyValuePair.Create(file.Name, Encoding.UTF8.GetBytes(file.Text))));

    public static StudyFile Read(string yaml, params (string Name, string Text)[] files) =>
        StudyReader.Read(Files([("s.yaml", yaml), ("day.csv", Day), .. files]), "s.yaml");

    public static Study One(string yaml, params (string Name, string Text)[] files) => Read(yaml, files).Single("s.yaml");

    public static IReadOnlyList<Fault> Faults(string yaml, params (string Name, string Text)[] files) =>
        Assert.Throws<InputException>(() => Read(yaml, files)).Faults;
}
