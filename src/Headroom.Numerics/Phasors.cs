using System.Numerics;

namespace Headroom.Numerics;

/// <summary>Complex functions from the operations that IEEE 754 fixes. The library's own differ by system.</summary>
internal static class Phasors
{
    private const int Terms = 24;

    /// <summary>The squared magnitude.</summary>
    public static double Norm(this Complex value) => (value.Real * value.Real) + (value.Imaginary * value.Imaginary);

    public static double Size(this Complex value) => Math.Sqrt(value.Norm());

    public static Complex Inverse(this Complex value) => Complex.Conjugate(value) / value.Norm();

    /// <summary>Of magnitude 1, at an angle.</summary>
    public static Complex At(double degrees)
    {
        double quarters = Math.Round(degrees / 90), radians = (degrees - (90 * quarters)) * (Math.PI / 180);
        Complex sum = 1;
        for (int term = Terms; term > 0; term--)
            sum = 1 + (sum * new Complex(0, radians / term));
        return sum * (((long)quarters & 3) switch { 0 => 1, 1 => Complex.ImaginaryOne, 2 => -1, _ => -Complex.ImaginaryOne });
    }
}
