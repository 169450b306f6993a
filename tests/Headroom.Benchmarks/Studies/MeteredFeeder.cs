using Headroom.Formats.Tables;
using Headroom.Numerics;
using Headroom.Testing;

namespace Headroom.Benchmarks.Studies;

/// <summary>A made-up feeder on which every load has a meter of its own, read each quarter-hour to six decimals.</summary>
internal static class MeteredFeeder
{
    /// <summary>Writes the network and its series, and gives the text of a study on them.</summary>
    public static string Write(Scratch scratch, int loads, int rows)
    {
        int[] buses = [.. Enumerable.Range(1, loads)];
        scratch.Write(
            "feeder/buses.csv",
            "bus,kv,p_kw,q_kvar,source_pu,profile\n0,20,0,0,1,\n"
            + string.Concat(buses.Select(bus => $"{bus},20,8,2,,m{bus}\n")));
        scratch.Write(
            "feeder/branches.csv",
            "branch,from,to,r_ohm,x_ohm,state\n"
            + string.Concat(buses.Select(bus => $"{bus},{Math.Max(0, bus - 1 - (7 * bus % 20))},{bus},0.05,0.03,closed\n")));
        using (FileStream file = File.Create(scratch["meters.csv"]))
        using (CsvWriter csv = new(file))
        {
            SeededRandom random = new(1);
            csv.Row(buses.Select(bus => $"m{bus}").Prepend("time"));
            for (int row = 0; row < rows; row++)
            {
                csv.Text($"{new DateTime(2025, 1, 1).AddMinutes(15 * row):yyyy-MM-dd HH:mm}");
                for (int meter = 0; meter < loads; meter++)
                    csv.Number(0.1 + (0.9 * random.NextDouble()), "F6");
                csv.EndRow();
            }
        }
        return $"network: {scratch["feeder"]}\nscenarios: {{series: {scratch["meters.csv"]}}}\nobjectives: [loss_kw]";
    }
}
