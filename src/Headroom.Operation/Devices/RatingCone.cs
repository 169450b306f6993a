namespace Headroom.Operation.Devices;

/// <summary>
/// The bound on a converter's apparent power s, in a step. The converter is fed a and injects a - k s and q,
/// so s = (√(a² + (1 - k²) q²) - k a) / (1 - k²), which is convex and grows in proportion along each ray.
/// </summary>
/// <param name="Active">The variable that moves a, and by how much.</param>
/// <param name="ActiveKw">a at present.</param>
/// <param name="Reactive">The variable that moves q.</param>
/// <param name="ReactiveKvar">q at present.</param>
/// <param name="Height">The variable that moves the bound, or -1 where it is fixed.</param>
/// <param name="HeightKva">The bound at present.</param>
/// <param name="LossFactor">k.</param>
internal readonly record struct RatingCone(
    Term Active, double ActiveKw, int Reactive, double ReactiveKvar, int Height, double HeightKva, double LossFactor)
{
    /// <summary>Within which a row on a device's powers counts as kept.</summary>
    public const double ToleranceKw = 1e-6;

    /// <summary>s and its gradient, which at the tip is given as 0.</summary>
    public static (double Value, double ByKw, double ByKvar) Norm(double kw, double kvar, double lossFactor)
    {
        double squeeze = 1 - (lossFactor * lossFactor), root = Math.Sqrt((kw * kw) + (squeeze * kvar * kvar));
        return root == 0 ? default : ((root - (lossFactor * kw)) / squeeze, ((kw / root) - lossFactor) / squeeze, kvar / root);
    }

    /// <summary>Adds the cone's curvature at the present point, times its multiplier.</summary>
    public void AddHessian(QuadraticProgram program, double multiplier)
    {
        double square = (ActiveKw * ActiveKw) + (ReactiveKvar * ReactiveKvar);
        if (square == 0 || multiplier <= 0)
            return;
        double scale = multiplier / (square * Math.Sqrt(square)),
            alongActive = ReactiveKvar * Active.Factor,
            alongReactive = -ActiveKw;
        program.AddCurvature(Active.Variable, Active.Variable, scale * alongActive * alongActive);
        program.AddCurvature(Active.Variable, Reactive, scale * alongActive * alongReactive);
        program.AddCurvature(Reactive, Reactive, scale * alongReactive * alongReactive);
    }

    /// <summary>Adds the plane that touches the cone at the present point. Gives its row, or -1 at the tip.</summary>
    public int AddTangent(QuadraticProgram program) => Cut(program, Norm(ActiveKw, ReactiveKvar, LossFactor));

    /// <summary>Adds a plane that cuts off the program's solution if that lies well outside. Gives its row, or -1.</summary>
    public int Separate(QuadraticProgram program)
    {
        // The curvature and the next step do the rest, far more cheaply than more planes would.
        const double Looseness = 0.02, SmallestKva = 1e-5;
        (double Value, double, double) norm =
            Norm(ActiveKw + (Active.Factor * program[Active.Variable]), ReactiveKvar + program[Reactive], LossFactor);
        double heightKva = HeightKva + (Height < 0 ? 0 : program[Height]);
        return norm.Value - heightKva > (Looseness * norm.Value) + SmallestKva ? Cut(program, norm) : -1;
    }

    private int Cut(QuadraticProgram program, (double Value, double ByKw, double ByKvar) at)
    {
        if (at.Value == 0)
            return -1;
        ReadOnlySpan<Term> terms = [new(Active.Variable, at.ByKw * Active.Factor), new(Reactive, at.ByKvar), new(Height, -1)];
        return program.AddRow(
            Height < 0 ? terms[..2] : terms, HeightKva - (at.ByKw * ActiveKw) - (at.ByKvar * ReactiveKvar), ToleranceKw);
    }
}
