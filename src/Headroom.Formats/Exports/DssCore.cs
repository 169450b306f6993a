// OpenDSS hangs a transformer's core on its second winding, where our pi section has half at each end. No fixed figures make the
// two equal at every load, so they are made equal in the case's own power flow. With V the voltage and I the current at To, and S
// the power that enters at From, the series current J of OpenDSS's model must give
//
//   S = V conj(J) + Z |J|²
//
// Its core then draws J - I, and its ratio takes up what V + Z J differs by from the voltage at the start of the pi section.

using System.Numerics;
using Headroom.Formats.Networks.Checking;
using Headroom.Grid.Networks;
using Headroom.Grid.PowerFlow;
using Headroom.Grid.Topologies;
using Headroom.Numerics;

namespace Headroom.Formats.Exports;

/// <summary>The factors on a transformer's core admittance, and on its ratio, that give our power flow in OpenDSS.</summary>
internal readonly record struct DssCore(Complex OnCore, double OnRatio)
{
    /// <summary>Each gains a factor of about the transformer's voltage drop.</summary>
    private const int Iterations = 20;

    /// <summary>A smaller change of the ratio is not worth an untidy kV.</summary>
    private const int RatioDecimals = 5;

    /// <summary>Where there is no flow, or the transformer carries none, it is matched at no load.</summary>
    public static DssCore Of(Network network, Branch line, int branch, NetworkFlow? flow)
    {
        (Complex series, Complex half) = (BranchModel.Series(network, line), BranchModel.HalfShunt(network, line));
        if (half == 0)
            return new(1, 1);
        double voltage = flow?.VoltagesPu[line.To] ?? 1;
        Complex leaving = flow?.Branches[branch] is { } own ? new Complex(-own.ToKw, own.ToKvar) / voltage : 0;
        Complex start = voltage + (series * (leaving + (half * voltage)));
        Complex entering = start * Complex.Conjugate(leaving + (half * (voltage + start)));
        Complex current = leaving;
        for (int turn = 0; turn < Iterations; turn++)
            current = Complex.Conjugate(entering - (series * current * Complex.Conjugate(current))) / voltage;
        Complex wanted = (current - leaving) / voltage, core = new(Math.Max(0, wanted.Real), Math.Min(0, wanted.Imaginary));
        double onRatio = start.Size() / (voltage + (series * (leaving + (core * voltage)))).Size();
        return double.IsFinite(onRatio) ? new(core / (2 * half), Math.Round(onRatio, RatioDecimals)) : new(1, 1);
    }

    /// <summary>The no-load loss, and as the imaginary part the magnetising current, that OpenDSS is given.</summary>
    public Complex Percent(TransformerPlate plate, Branch line, GroupedWarnings warnings)
    {
        if (plate.CorePu != 0)
            warnings.Add(
                line.Id, "OpenDSS has a transformer's core on one side, so no-load figures are fitted to this case's power flow");
        Complex core = 100 * plate.CorePu * OnCore;
        return new(Math.Max(0, core.Real), Math.Round(Math.Max(0, -core.Imaginary), 12));
    }
}
