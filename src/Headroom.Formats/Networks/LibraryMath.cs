using System.Globalization;
using System.Numerics;

namespace Headroom.Formats.Networks;

/// <summary>Some formats ask for powers, sines and the like, whose last bit differs between platforms.</summary>
internal static class LibraryMath
{
    /// <summary>Rounds that bit away, so that every node of a cluster reads the same network.</summary>
    public static double Steady(double value) =>
        double.Parse(value.ToString("G12", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>The angle of a phasor, from -180 to 180.</summary>
    public static double Degrees(Complex phasor) => Math.Round(double.RadiansToDegrees(phasor.Phase), 10) + 0;

    public static double Power(double value, double exponent) =>
        exponent == 2 ? value * value : Steady(Math.Pow(value, exponent));

    public static double Log(double value) => Steady(Math.Log(value));

    /// <summary>In radians, of the point (x, y).</summary>
    public static double Angle(double x, double y) => Steady(Math.Atan2(y, x));
}
