namespace Headroom.Exact.Models;

/// <summary>A linear expression, so that a model reads like its equations. It is immutable.</summary>
internal class Sum
{
    protected Sum(double constant, (int Variable, double Factor)[] terms) => (Constant, Terms) = (constant, terms);

    public double Constant { get; }

    /// <summary>A variable may be named more than once.</summary>
    public (int Variable, double Factor)[] Terms { get; }

    public static implicit operator Sum(double constant) => new(constant, []);

    public static Sum operator +(Sum a, Sum b) => new(a.Constant + b.Constant, [.. a.Terms, .. b.Terms]);

    public static Sum operator -(Sum a, Sum b) => a + (-1 * b);

    public static Sum operator *(double factor, Sum sum) =>
        factor == 0
            ? 0
            : new Sum(factor * sum.Constant, Array.ConvertAll(sum.Terms, term => (term.Variable, factor * term.Factor)));

    public static Sum Of(IEnumerable<Sum> parts)
    {
        Sum[] all = [.. parts];
        return new(all.Sum(part => part.Constant), [.. all.SelectMany(part => part.Terms)]);
    }

    /// <summary>The terms with each variable once.</summary>
    public (int Variable, double Factor)[] Collected() =>
        [
            .. Terms
                .GroupBy(term => term.Variable, (variable, terms) => (variable, Factor: terms.Sum(term => term.Factor)))
                .Where(term => term.Factor != 0),
        ];
}

internal sealed class Variable(int index, string name, double lowest, double highest, bool isWhole) : Sum(0, [(index, 1)])
{
    public int Index => index;

    public string Name => name;

    public double Lowest => lowest;

    public double Highest => highest;

    public bool IsWhole => isWhole;
}
