using Headroom.Operation.Assets.Sops;

namespace Headroom.Planning.Tests.Operation;

public sealed class SopBalanceTests
{
    private const double Kva = 500;

    [Theory]
    [InlineData(0)]
    [InlineData(0.02)]
    [InlineData(0.1)]
    public void Solve_BalancesTheLink_AndNoSampledSetPointCostsLess(double lossFactor)
    {
        Random random = new(7);
        double Within(double size) => size * ((2 * random.NextDouble()) - 1);
        int idle = 0, full = 0;
        for (int trial = 0; trial < 200; trial++)
        {
            double pull = Math.Pow(10, -2.5 + (2.5 * random.NextDouble()));
            ConverterState End() => new(2e-4 + Within(1.5e-4), Within(pull), Within(pull), Kva);
            ConverterState[] ends = [End(), End()];
            new SopBalance(lossFactor, lossWeight: 1).Solve(ends, Within(pull));
            (ConverterState from, ConverterState to) = (ends[0], ends[1]);

            double CostAt(ConverterState end, double kw, double kvar) =>
                (end.Curvature * ((kw * kw) + (kvar * kvar)) / 2) - (end.PullKw * kw) - (end.PullKvar * kvar)
                + (lossFactor * double.Hypot(kw, kvar));
            double cost = CostAt(from, from.Kw, from.Kvar) + CostAt(to, to.Kw, to.Kvar);
            (double fromKva, double toKva) = (double.Hypot(from.Kw, from.Kvar), double.Hypot(to.Kw, to.Kvar));
            Assert.Equal(0, from.Kw + to.Kw + (lossFactor * (fromKva + toKva)), 0.011);
            Assert.InRange(Math.Max(fromKva, toKva), 0, Kva + 1e-9);
            idle += fromKva + toKva == 0 ? 1 : 0;
            full += Math.Max(fromKva, toKva) > Kva - 1e-9 ? 1 : 0;

            for (int sample = 0; sample < 300; sample++)
            {
                double reach = Kva * Math.Pow(10, -3 * random.NextDouble());
                (double kw, double kvar) = (from.Kw + Within(reach), from.Kvar + Within(reach));
                (double farKw, double farKvar) = (0, to.Kvar + Within(reach));
                for (int pass = 0; pass < 15; pass++)
                    farKw = -kw - (lossFactor * (double.Hypot(kw, kvar) + double.Hypot(farKw, farKvar)));
                if (Math.Max(double.Hypot(kw, kvar), double.Hypot(farKw, farKvar)) <= Kva)
                    Assert.True(CostAt(from, kw, kvar) + CostAt(to, farKw, farKvar) >= cost - (1e-4 * pull * (fromKva + toKva)));
            }
        }
        Assert.InRange(full, 10, 190);
        Assert.Equal(lossFactor > 0, idle > 0);
    }
}
