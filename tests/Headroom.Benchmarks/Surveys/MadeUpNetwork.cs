using System.Text;
using Headroom.Numerics;
using Headroom.Testing;

namespace Headroom.Benchmarks.Surveys;

/// <summary>Seeded 20 kV feeders from one source, each with a tie to the next. Bus 0 is the source.</summary>
internal sealed class MadeUpNetwork
{
    private const double FeederKw = 3000, OhmPerKm = 0.3, RatedA = 250;

    private readonly List<(int From, int To, double Km, bool Closed)> lines = [];
    private readonly List<double> loadsKw = [0];

    /// <param name="buses">Beside the source.</param>
    /// <param name="perFeeder">About so many.</param>
    /// <param name="seed">Draws it.</param>
    public MadeUpNetwork(int buses, int perFeeder, ulong seed)
    {
        (SeededRandom random, int feeders) = (new(seed), (buses + perFeeder - 1) / perFeeder);
        for (int feeder = 0; feeder < feeders; feeder++)
        {
            (int first, int last) = (loadsKw.Count, (feeder + 1) * buses / feeders);
            double share = 1.0 / (last - first + 1);
            for (int bus = first; bus <= last; bus++)
            {
                int parent = bus == first ? 0 : Math.Max(first, bus - 1 - random.Next(5));
                lines.Add((parent, bus, share * (20 + random.Next(40)), true));
                loadsKw.Add(Math.Round(FeederKw * share * (0.5 + random.NextDouble()), 2));
            }
            Ends.Add(last);
        }
        lines.AddRange(Ends.Zip(Ends.Skip(1), (from, to) => (from, to, 1.0, false)));
    }

    /// <summary>By feeder, its last bus. A line has the number of the bus that it feeds, and the ties follow.</summary>
    public List<int> Ends { get; } = [];

    /// <summary>Writes it as tables, and gives their folder.</summary>
    public string WriteBalanced(Scratch scratch)
    {
        scratch.Write("network/buses.csv", "bus,kv,p_kw,q_kvar,source_pu\n"
            + string.Concat(loadsKw.Select((kw, bus) => $"{bus},20,{kw},{kw / 4},{(bus == 0 ? "1.02" : "")}\n")));
        scratch.Write("network/branches.csv", "branch,from,to,r_ohm_per_km,x_ohm_per_km,length_km,max_a,state\n"
            + string.Concat(lines.Select((line, at) =>
                $"{at + 1},{line.From},{line.To},{OhmPerKm},{OhmPerKm},{line.Km:F4},{RatedA},"
                + (line.Closed ? "closed\n" : "open\n"))));
        return scratch["network"];
    }

    /// <summary>
    /// Writes it as an OpenDSS script with each load on one phase, and gives the file. A source has an impedance there, and so
    /// ties its feeders into one flow. Each six get a substation of their own.
    /// </summary>
    public string WriteUnbalanced(Scratch scratch)
    {
        const int PerSubstation = 6;
        const string Supply = "basekv=20 pu=1.02 MVAsc3=2000 MVAsc1=2000";
        StringBuilder script = new($"""
            New Circuit.made bus1=s0 {Supply}
            New LineCode.cable nphases=3 units=km r1={OhmPerKm} x1={OhmPerKm} r0=0.6 x0=0.9 c1=0 c0=0 normamps={RatedA}

            """);
        for (int substation = 1; substation * PerSubstation < Ends.Count; substation++)
            script.AppendLine(null, $"New Vsource.{substation} bus1=s{substation} {Supply}");
        foreach ((int at, (int from, int to, double km, bool closed)) in lines.Index())
        {
            string bus = from == 0 ? $"s{Ends.FindIndex(end => end >= to) / PerSubstation}" : $"{from}";
            script.AppendLine(
                null, $"New Line.{at + 1} bus1={bus} bus2={to} linecode=cable length={km:F4} units=km enabled={closed}");
        }
        foreach ((int bus, double kw) in loadsKw.Index().Skip(1))
            script.AppendLine(null, $"New Load.{bus} bus1={bus}.{1 + (bus % 3)} phases=1 kv=11.547 kw={kw} kvar={kw / 4}");
        return scratch.Write("network.dss", script.AppendLine("Set voltagebases=[20]").AppendLine("CalcVoltageBases").ToString());
    }
}
