using System.Numerics;
using Headroom.Numerics;

namespace Headroom.Formats.Networks.OpenDss;

/// <summary>A wire or a cable's core, in metres and ohms per metre.</summary>
internal sealed record Conductor(double X, double Height, double AcOhm, double DcOhm, double MeanRadius, double Radius)
{
    public double? NormalA { get; init; }

    public Screen? Screen { get; init; }
}

/// <summary>The earthed strands or tape around a core.</summary>
/// <param name="Ohm">Per metre.</param>
/// <param name="MeanRadius">Geometric.</param>
/// <param name="Radius">Of the circle on which it lies.</param>
/// <param name="Strands">0 for a tape.</param>
/// <param name="Insulation">Its relative permittivity, over the logarithm of the ratio of its radii.</param>
internal sealed record Screen(double Ohm, double MeanRadius, double Radius, int Strands, double Insulation);

/// <summary>The series impedance and the capacitance of a metre of line, from its conductors.</summary>
internal sealed record LineConstants(ComplexMatrix Ohm, ComplexMatrix Nanofarads)
{
    /// <summary>2π times the permittivity of space.</summary>
    private const double NanofaradsPerMetre = 2 * Math.PI * 8.854e-3;

    public double? NormalA { get; init; }

    /// <summary>The conductors after the first that are kept, and all screens, are earthed at both ends.</summary>
    public static LineConstants Of(Conductor[] conductors, int kept, EarthReturn earth)
    {
        (Conductor Core, Screen? Screen)[] paths =
        [
            .. conductors.Select(core => (core, (Screen?)null)),
            .. conductors.Where(core => core.Screen is not null).Select(core => (core, core.Screen)),
        ];
        Complex Between(int row, int column)
        {
            ((Conductor a, Screen? screen), (Conductor b, Screen? other)) =
                (paths[Math.Max(row, column)], paths[Math.Min(row, column)]);
            double metres = row == column ? screen?.MeanRadius ?? a.MeanRadius
                : screen is not null && other is null ? FromScreen(screen, Apart(a, b, -1))
                : Apart(a, b, -1);
            return earth.Ohm(a, b, metres) + (row != column ? 0 : screen?.Ohm ?? earth.OwnOhm(a));
        }

        ComplexMatrix nanofarads = paths.Length > conductors.Length
            ? new(kept, (i, j) => i == j ? conductors[i].Screen?.Insulation ?? 0 : 0)
            : new ComplexMatrix(conductors.Length, (i, j) => LibraryMath.Log(
                Apart(conductors[i], conductors[j],
                    1) / (i == j ? conductors[i].Radius : Apart(conductors[i], conductors[j], -1))))
                .Inverse();
        return new(new ComplexMatrix(paths.Length, Between)
            .ReducedTo(kept), new(kept, (i, j) => NanofaradsPerMetre * nanofarads[i, j]));
    }

    /// <summary>From one conductor to another (-1), or to its image in the ground (1).</summary>
    private static double Apart(Conductor a, Conductor b, int side) =>
        new Complex(a.X - b.X, a.Height + (side * b.Height)).Size();

    /// <summary>The geometric mean distance to a core that lies so far from its centre.</summary>
    private static double FromScreen(Screen screen, double metres) => metres == 0 ? screen.Radius
        : screen.Strands == 0 ? metres
        : metres * LibraryMath.Power(1 - Powers.Raise(screen.Radius / metres, screen.Strands), 1.0 / screen.Strands);
}
