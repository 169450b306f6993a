namespace Headroom.Numerics;

/// <summary>Whole powers and roots from the operations that IEEE 754 fixes. <see cref="Math.Pow"/> differs by system.</summary>
internal static class Powers
{
    public static double Raise(double x, int exponent)
    {
        double result = 1;
        for (; exponent > 0; exponent >>= 1, x *= x)
        {
            if ((exponent & 1) == 1)
                result *= x;
        }
        return result;
    }

    /// <summary>Newton's method from above, which falls until rounding stops it.</summary>
    public static double Root(double x, int degree)
    {
        if (x <= 0)
            return 0;
        double root = Math.ScaleB(1, (int)Math.Ceiling((Math.ILogB(x) + 1.0) / degree));
        while (true)
        {
            double next = ((degree - 1) * root + x / Raise(root, degree - 1)) / degree;
            if (next >= root)
                return root;
            root = next;
        }
    }
}
