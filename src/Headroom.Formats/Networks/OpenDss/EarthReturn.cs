using System.Numerics;
using Headroom.Numerics;

namespace Headroom.Formats.Networks.OpenDss;

internal enum EarthModel
{
    /// <summary>The first terms of Carson's series.</summary>
    Carson,

    /// <summary>That series to its fourth power.</summary>
    FullCarson,

    /// <summary>A plane at a complex depth. OpenDSS then also takes a conductor's resistance from its skin effect.</summary>
    Deri,
}

/// <summary>Impedances per metre of conductors whose currents return through the earth.</summary>
internal sealed class EarthReturn(EarthModel model, double ohmMetres, double frequencyHz)
{
    private const double Permeability = 4e-7 * Math.PI;

    /// <summary>Above this argument, the ratio of the Bessel functions counts as 1.</summary>
    private const double ThinSkin = 35;

    private const int BesselTerms = 80;

    /// <summary>The reactance of one unit of the logarithm of a ratio of distances.</summary>
    private readonly double perLog = frequencyHz * Permeability;

    public static double CarsonDepthM(double ohmMetres, double frequencyHz) => 658.5 * Math.Sqrt(ohmMetres / frequencyHz);

    /// <summary>
    /// Between two conductors at a geometric mean distance, or of one with itself at its geometric mean radius.
    /// </summary>
    public Complex Ohm(Conductor a, Conductor b, double metres)
    {
        Complex image = new(Math.Abs(a.Height) + Math.Abs(b.Height), Math.Abs(a.X - b.X));
        Complex logOfReturn = model switch
        {
            EarthModel.Carson => new(LibraryMath.Log(CarsonDepthM(ohmMetres, frequencyHz)), -Math.PI / 4),
            EarthModel.FullCarson => BySeries(image),
            _ => ByComplexDepth(image),
        };
        return new Complex(0, perLog) * (logOfReturn - LibraryMath.Log(metres));
    }

    public double OwnOhm(Conductor conductor)
    {
        if (model != EarthModel.Deri)
            return conductor.AcOhm;
        Complex argument = new Complex(1, 1) * Math.Sqrt(perLog / conductor.DcOhm), zeroth = 0, first = 0, term = 1;
        for (int order = 1; order <= BesselTerms; order++)
        {
            (zeroth, first) = (zeroth + term, first + (term * argument / (2 * order)));
            term *= argument * argument / (4 * order * order);
        }
        Complex ratio = argument.Size() > ThinSkin ? 1 : zeroth * first.Inverse();
        return (new Complex(1, 1) * ratio).Real * Math.Sqrt(conductor.DcOhm * perLog) / 2;
    }

    private static Complex Log(Complex value) =>
        new(LibraryMath.Log(value.Norm()) / 2, LibraryMath.Angle(value.Real, value.Imaginary));

    private Complex ByComplexDepth(Complex image)
    {
        Complex down = image.Real + (new Complex(1, -1) * Math.Sqrt(ohmMetres / (Math.PI * perLog)));
        return Log((down * down) + (image.Imaginary * image.Imaginary)) / 2;
    }

    /// <summary>Each term is the real part of a power of Carson's parameter, taken at the angle to the image.</summary>
    private Complex BySeries(Complex image)
    {
        const double Second = 1.3659315, Fourth = Second + (1.0 / 4) + (1.0 / 6);
        Complex k = 2.8099e-3 * Math.Sqrt(frequencyHz / ohmMetres) * image, k2 = k * k, k4 = k2 * k2, log = Log(k);
        double first = k.Real / (3 * Math.Sqrt(2)), third = (k2 * k).Real / (45 * Math.Sqrt(2));
        double p = (Math.PI / 8) - first + ((k2 * (Second - log)).Real / 16) + third - (Math.PI * k4.Real / 1536);
        double q = ((LibraryMath.Log(1.85138 * image.Size()) - log.Real) / 2) + first - (Math.PI * k2.Real / 64) + third
            - ((k4 * (Fourth - log)).Real / 384);
        return new(2 * q, -2 * p);
    }
}
