using Headroom.Grid.Networks;
using Headroom.Grid.PowerFlow;

namespace Headroom.Testing;

internal static class TestNetworks
{
    /// <summary>A source at 1 pu and 10 kV, and one line to bus 2. At 1 + j0 ohm it has no solution above 25,000 kW.</summary>
    public static Network TwoBus(double loadKw, double loadKvar = 0, double rOhm = 1, double xOhm = 0) =>
        new("two-bus", [new Bus("1", 10), new Bus("2", 10)], [new Branch("1", 0, 1, rOhm, xOhm, Closed: true)],
            [new Source(0, 1)], [new Load(1, loadKw, loadKvar)], []);

    /// <summary>Makes a branch a transformer with steps of 1.5 % from -8 to 8, whose impedance grows with its step.</summary>
    public static Network Regulated(this Network network, int branch, double minPu, double maxPu, int step = 0)
    {
        Branch given = network.Branches[branch];
        TapPosition[] positions = [.. Enumerable.Range(-8, 17).Select(at =>
            new TapPosition(at, 1 + (0.015 * at), given.ROhm * (1 + (0.01 * at)), given.XOhm * (1 + (0.01 * at)), given.GUs,
                given.BUs))];
        Branch tapped = given with { IsTransformer = true, Taps = new(positions, step + 8) { Regulator = new(minPu, maxPu) } };
        return network with
        {
            Branches = [.. network.Branches.Select((each, at) =>
            at == branch ? tapped.OnTap(step + 8) : each)]
        };
    }

    /// <summary>Gives buses bands, and branches ratings of every kind of about so many amperes, or now and then none.</summary>
    public static Network WithOwnLimits(this Network network, int seed, double amperes)
    {
        Random random = new(seed);
        double? Sometimes(double middle, double reach) =>
            random.Next(3) == 0 ? middle + (reach * ((2 * random.NextDouble()) - 1)) : null;
        return network with
        {
            Buses = [.. network.Buses.Select(bus => bus with { MinPu = Sometimes(0.88, 0.03), MaxPu = Sometimes(1.12, 0.03) })],
            Branches = [.. network.Branches.Select(branch => branch with
            {
                MaxA = Sometimes(amperes, amperes / 4),
                FromMaxA = Sometimes(amperes, amperes / 4),
                MaxKva = Sometimes(20 * amperes, 5 * amperes),
                FromSwitchA = Sometimes(1.2 * amperes, amperes / 4),
                ToSwitchA = Sometimes(1.2 * amperes, amperes / 4),
            })],
        };
    }

    extension(BranchFlow flow)
    {
        /// <summary>Of all its lines.</summary>
        public double CurrentA => flow.Lines.Sum(line => line.CurrentA);
    }

    /// <summary>Loaded lines at 10 kV, pointing either way, with open ties. The first buses are the sources.</summary>
    public static Network Radial(int seed, int buses, int ties = 0, int sources = 1)
    {
        Random random = new(seed);
        double Between(double low, double high) => low + ((high - low) * random.NextDouble());
        List<Branch> branches = [];
        void Join(int a, int b, bool closed)
        {
            (a, b) = random.Next(2) == 0 ? (a, b) : (b, a);
            branches.Add(new Branch($"b{branches.Count + 1}", a, b, Between(0.1, 0.9), Between(0.1, 0.9), closed));
        }

        for (int bus = sources; bus < buses; bus++)
            Join(bus < 2 * sources ? bus - sources : random.Next(Math.Max(0, bus - 4), bus), bus, closed: true);
        while (ties > 0)
        {
            int a = random.Next(buses), b = random.Next(sources, buses);
            if (a == b || branches.Any(branch => (branch.From, branch.To) == (a, b) || (branch.From, branch.To) == (b, a)))
                continue;
            Join(a, b, closed: false);
            ties--;
        }
        return new Network(
            $"random-{seed}", [.. Enumerable.Range(0, buses).Select(bus => new Bus($"n{bus}", 10))], branches,
            [.. Enumerable.Range(0, sources).Select(bus => new Source(bus, 1))],
            [
                .. Enumerable.Range(sources, buses - sources)
                    .Select(bus => new Load(bus, Between(0, 5000) / buses, Between(0, 3000) / buses)),
            ],
            []);
    }

    /// <summary>
    /// As <see cref="Radial"/>, with source impedances, ratios, other voltage levels, shunts, charging and generators.
    /// </summary>
    public static Network WithEveryElement(int seed, int buses, int ties = 0, int sources = 1)
    {
        Network plain = Radial(seed, buses, ties, sources);
        Random random = new(~seed);
        double Sometimes(double most) => random.Next(3) == 0 ? most * random.NextDouble() : 0;
        return plain with
        {
            Buses =
            [
                .. plain.Buses.Select(bus =>
                    bus with
                    {
                        Kv = 10 + Sometimes(10),
                        ShuntKw = Sometimes(20),
                        ShuntKvar = Sometimes(200),
                    }),
            ],
            Branches =
            [
                .. plain.Branches.Select(branch =>
                    branch with
                    {
                        Ratio = 1 + Sometimes(0.04) - Sometimes(0.04),
                        GUs = Sometimes(50),
                        BUs = Sometimes(800),
                        OpensAt = (BranchEnds)random.Next(3),
                    }),
            ],
            Sources =
                [.. plain.Sources.Select(source => new Source(source.Bus, 1 + Sometimes(0.05), Sometimes(0.2), Sometimes(1)))],
            Loads = [.. plain.Loads, new Load(0, 50, 20)],
            Generators = [new ExistingGenerator(buses - 1, 1500 * random.NextDouble(), Sometimes(300))],
        };
    }
}
