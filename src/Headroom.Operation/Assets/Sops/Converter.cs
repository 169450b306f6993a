using Headroom.Operation.Devices;

namespace Headroom.Operation.Assets.Sops;

/// <summary>
/// The physics of one end of a soft open point, however many it has. The DC link feeds it some kW, and it injects those less its
/// own loss, and some kvar.
/// </summary>
/// <param name="LossFactor">What it loses for each kVA.</param>
/// <param name="LossWeight">What the operating rule counts for a kW lost.</param>
internal readonly record struct Converter(double LossFactor, double LossWeight)
{
    /// <summary>A step's rounding leaves less than this on an idle converter.</summary>
    public const double IdleKva = 1e-4;

    /// <summary>The squared correlation of two ends' paths, above which a free step settles too slowly.</summary>
    public const double MostOverlap = 0.7;

    /// <summary>An end at a source has no curvature. Giving it this share only shortens a move, and keeps the optimum.</summary>
    public const double LeastCurvatureShare = 0.02;

    public SopBalance Balance => new(LossFactor, LossWeight);

    /// <summary>Its apparent power, and the slopes of that by what it is fed and by its kvar.</summary>
    public (double Value, double ByKw, double ByKvar) Apparent(double fedKw, double kvar) =>
        RatingCone.Norm(fedKw, kvar, LossFactor);

    public Injection Inject(double fedKw, double kvar, ref RunningCost cost)
    {
        double kva = Apparent(fedKw, kvar).Value;
        cost.Losses += LossWeight * LossFactor * kva;
        return new(fedKw - (LossFactor * kva), kvar);
    }

    /// <summary>What it must be fed in order to inject a power.</summary>
    public double FeedFor(Injection power) => power.Kw + (LossFactor * Math.Sqrt(power.Dot(power)));

    /// <summary>Of its injection.</summary>
    public (Injection ByFed, Injection ByKvar) Slopes(double fedKw, double kvar)
    {
        (_, double byFed, double byKvar) = Apparent(fedKw, kvar);
        return (new(1 - (LossFactor * byFed), 0), new(-LossFactor * byKvar, 1));
    }

    /// <summary>Describes it to a step.</summary>
    /// <param name="step">Of its device.</param>
    /// <param name="terminal">Its own.</param>
    /// <param name="fed">The variable that moves what it is fed, and by how much.</param>
    /// <param name="kvarControl">The index of its kvar.</param>
    /// <param name="now">What it is fed at present, and its kvar.</param>
    /// <param name="ratingKva">Its size.</param>
    public void Describe(IStep step, int terminal, Term fed, int kvarControl, Injection now, double ratingKva)
    {
        // A third variable stands for its apparent power: at most the rating, and by its cone at least the true one.
        (double kva, double byFed, double byKvar) = Apparent(now.Kw, now.Kvar);
        int reactive = step.AddControl(kvarControl, ControlRange.Any), apparent = step.AddVariable(-kva, ratingKva - kva);
        (Injection perFed, Injection perKvar) = Slopes(now.Kw, now.Kvar);
        step.AddInjection(fed.Variable, terminal, fed.Factor * perFed);
        step.AddInjection(reactive, terminal, perKvar);
        step.AddCone(new(fed, now.Kw, reactive, now.Kvar, apparent, kva, LossFactor), kvarControl);

        // The loss has a kink at idle, which a tangent cannot price. So its cost is taken off the tangent and put on that
        // variable: a lost kW counts itself, and must also be drawn from the network.
        double byKw = step.CostPerKw(terminal);
        step.AddCost(fed.Variable, fed.Factor * byKw * LossFactor * byFed);
        step.AddCost(reactive, byKw * LossFactor * byKvar);
        step.AddCost(apparent, LossFactor * Math.Max(0, LossWeight - byKw));
    }

    /// <summary>As a free step's model pulls it, from the power that it injects now.</summary>
    public static ConverterState Pulled(IFreeStep step, int terminal, double curvature, Injection power, double ratingKva)
    {
        (double byKw, double byKvar) = step.CostSlope(terminal);
        return new(curvature, (curvature * power.Kw) - byKw, (curvature * power.Kvar) - byKvar, ratingKva);
    }

    /// <summary>Adds it to a scenario's usage, and gives its apparent power.</summary>
    public double Account(double fedKw, double kvar, ref Usage usage)
    {
        double kva = Apparent(fedKw, kvar).Value;
        usage.ConverterKva += kva;
        usage.ConverterLossKw += LossFactor * kva;
        return kva;
    }
}
