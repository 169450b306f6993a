namespace Headroom.Exact.Models;

/// <summary>A mixed-integer program that minimises, for any solver: linear rows, convex cones and other quadratic rows.</summary>
internal sealed class Formulation
{
    public Formulation() => One = Continuous("one", 1, 1);

    public Variable One { get; }

    public List<Variable> Variables { get; } = [];

    public List<Row> Rows { get; } = [];

    public List<Cone> Cones { get; } = [];

    public Sum Objective { get; set; } = 0;

    public Variable Continuous(string name, double lowest, double highest) => Add(name, lowest, highest, isWhole: false);

    public Variable Whole(string name, double lowest, double highest) => Add(name, lowest, highest, isWhole: true);

    public void Equal(Sum left, Sum right) => Rows.Add(new Row(left - right, IsEquation: true, []));

    public void AtMost(Sum left, Sum right) => Rows.Add(new Row(left - right, IsEquation: false, []));

    /// <summary>As <see cref="AtMost"/>, for a row that seldom binds: a solver may leave it out until it is broken.</summary>
    public void Guard(Sum left, Sum right) => Rows.Add(new Row(left - right, IsEquation: false, []) { IsLazy = true });

    /// <summary>The linear part and the products add up to 0.</summary>
    public void Quadratic(Sum linear, params Product[] products) => Rows.Add(new Row(linear, IsEquation: true, products));

    /// <summary>Adds tangents to every cone, with slopes that grow by a ratio on both sides of 0.</summary>
    public void AddTangents(double ratio, double leastSlope)
    {
        foreach (Cone cone in Cones)
        {
            foreach (int sign in (int[])[1, -1])
            {
                (double low, double high) = sign > 0 ? (cone.LeastSlope, cone.MostSlope) : (-cone.MostSlope, -cone.LeastSlope);
                for (double slope = Math.Max(low, leastSlope); slope < high; slope *= ratio)
                    Guard(cone.Tangent(sign * slope), cone.Square);
            }
        }
    }

    private Variable Add(string name, double lowest, double highest, bool isWhole)
    {
        Variables.Add(new Variable(Variables.Count, name, lowest, highest, isWhole));
        return Variables[^1];
    }
}

/// <summary>Its sum is 0, or at most 0.</summary>
internal sealed record Row(Sum Linear, bool IsEquation, Product[] Products)
{
    public bool IsLazy { get; init; }
}

internal readonly record struct Product(double Factor, Variable A, Variable B);

/// <summary>Root² ≤ Square × Scale, where Root / Scale lies between the two slopes. Every tangent holds on all of it.</summary>
internal sealed record Cone(Variable Root, Variable Square, Variable Scale, double LeastSlope, double MostSlope)
{
    /// <summary>What the square is at least; exact where Root / Scale equals the slope.</summary>
    public Sum Tangent(double slope) => (2 * slope * Root) - (slope * slope * Scale);
}
