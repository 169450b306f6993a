using System.Numerics;
using Headroom.Grid.Networks;
using Headroom.Model.Plans;
using Headroom.Model.Studies;
using Headroom.Testing;
using static Headroom.Testing.TestAssets;

namespace Headroom.Planning.Tests.Outages;

/// <summary>
/// The best restoration by trying every state of every switch. In each, nested golden-section searches find the load to drop,
/// which is only quick for two loads. An SOP, if there is one, holds an island or is left out, so studies must make that its best
/// use.
/// </summary>
internal sealed class EnumeratedRestoration(Study study, Plan plan)
{
    private const int Steps = 22;

    private Network Network => study.Network;

    /// <summary>The least cost per hour, and the fewest operations that come within a little of it.</summary>
    public (double Cost, int Operations) Best(int outage)
    {
        int[] free =
        [
            .. Enumerable.Range(0, Network.Branches.Count)
                .Where(branch =>
                    branch != outage
                    && study.Contingencies!.RestoreBySwitching
                    && Network.Branches[branch].Switchable
                    && plan.Sops.All(sop => sop.Site != branch)),
        ];
        List<(double Cost, int Operations)> all = [];
        Dictionary<string, double> known = [];
        for (int mask = 0; mask < 1 << free.Length; mask++)
        {
            HashSet<int> open = [.. plan.Open, outage];
            open.SymmetricExceptWith(free.Where((_, index) => (mask >> index & 1) == 1));
            PhasorFlow main = new(Network, open, 0);
            Branch? sop = plan.Sops is [var only] && only.Site != outage ? Network.Branches[only.Site] : null;
            (int Supply, int Held)[] ways = sop is null ? [] : [(sop.From, sop.To), (sop.To, sop.From)];
            foreach (
                (int supply, int held) in ways.Where(way => main.Buses.Contains(way.Supply) && !main.Buses.Contains(way.Held))
                    .Append((-1, -1)))
            {
                PhasorFlow? island = held < 0 ? null : new(Network, open, held);
                if (!main.IsRadial || island?.IsRadial == false)
                    continue;
                int[] live = [.. main.Buses, .. island?.Buses ?? []];
                string key =
                    $"{held}: {string.Join(' ', Enumerable.Range(0, Network.Branches.Count).Where(branch => !open.Contains(branch) && live.Contains(Network.Branches[branch].From)))}";
                all.Add(
                    (
                        known.TryGetValue(key, out double cost) ? cost : known[key] = Least(main, island, supply, live),
                        int.PopCount(mask)));
            }
        }
        double least = all.Min(each => each.Cost);
        return (least, all.Where(each => each.Cost <= (least * 1.0001) + 0.2).Min(each => each.Operations));
    }

    private static double Golden(Func<double, double> function, double low, double high)
    {
        const double Ratio = 0.6180339887498949;
        (double left, double right) = (high - (Ratio * (high - low)), low + (Ratio * (high - low)));
        (double atLeft, double atRight, double atEnds) = (
            function(left), function(right), Math.Min(function(low), function(high)));
        for (int step = 0; step < Steps; step++)
        {
            if (atLeft < atRight)
                (high, right, atRight, left, atLeft) = (
                    right, left, atLeft, right - (Ratio * (right - low)), function(right - (Ratio * (right - low))));
            else
                (low, left, atLeft, right, atRight) = (
                    left, right, atRight, left + (Ratio * (high - left)), function(left + (Ratio * (high - left))));
        }
        return Math.Min(atEnds, Math.Min(atLeft, atRight));
    }

    /// <summary>An exact penalty turns the limits into cost.</summary>
    private double Least(PhasorFlow main, PhasorFlow? island, int supply, int[] live)
    {
        double Cost(double[] dropped, double kvar)
        {
            Complex[] demand = new Complex[Network.Buses.Count];
            double cost = 0;
            foreach ((Load load, double share) in Network.Loads.Zip(dropped))
            {
                double shed =
                    live.Contains(load.Bus) && study.DemandResponse?.Siting.Sites.Contains(load.Bus) == true
                        ? Math.Min(share, study.DemandResponse!.MaxFraction)
                        : 0;
                cost +=
                    load.PKw
                    * (
                        (shed * study.Costs.ShedPerKwh)
                        + (((live.Contains(load.Bus) ? share : 1) - shed) * study.Costs.UnservedPerKwh));
                demand[load.Bus] = (1 - share) * new Complex(load.PKw, load.QKvar);
            }
            double violation = 0;
            if (island is not null)
            {
                violation = Violation(island, demand);
                (Complex held, double k) = (island.DrawAt(island.Buses[0]), study.Sops!.LossFactor);
                Complex drawn = 0;
                for (int round = 0; round < 6; round++)
                    drawn = new Complex(held.Real + (k * (held.Magnitude + drawn.Magnitude)), -kvar);
                demand[supply] += drawn;
                violation += Math.Max(0, (Math.Max(held.Magnitude, drawn.Magnitude) / plan.Sops[0].Size) - 1) / 10;
            }
            return cost + (2e6 * (violation + Violation(main, demand)));
        }

        double Dropping(double kvar) =>
            Cost([0, 0], kvar) is var whole && whole == 0
                ? 0
                : Golden(first => Golden(second => Cost([first, second], kvar), 0, 1), 0, 1);
        return island is null ? Dropping(0) : Golden(Dropping, 0, plan.Sops[0].Size);
    }

    private double Violation(PhasorFlow flow, Complex[] demand) =>
        !flow.Solve(demand)
            ? 1 + demand.Sum(power => power.Magnitude)
            : Math.Max(0, (study.Limits.MinVoltagePu ?? 0.9) - flow.LowestPu)
                + (Math.Max(0, (flow.HighestA / study.Limits.CurrentA ?? 0) - 1) / 10);
}
