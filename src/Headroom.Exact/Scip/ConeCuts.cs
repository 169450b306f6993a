using System.Runtime.InteropServices;
using Headroom.Exact.Models;
using static Headroom.Exact.Scip.Native;

namespace Headroom.Exact.Scip;

/// <summary>
/// A SCIP constraint handler that keeps cones by adding the tangent at each point that lies outside one.
/// So one branch-and-bound tree proves the conic optimum, and its linear programs hold only tangents that were needed.
/// </summary>
internal sealed unsafe class ConeCuts : IDisposable
{
    /// <summary>Relative to the square, or to 1. At ten times the LP's tolerance, a cut always moves the point.</summary>
    private const double Tolerance = 1e-5;

    /// <summary>While switches are still fractional, only a larger miss is worth another linear program.</summary>
    private const double FractionalTolerance = 1e-2;

    /// <summary>After integrality, which has priority 0, and before the quadratic rows, which branch.</summary>
    private const int Priority = -10;

    private readonly (nint Root, nint Square, nint Scale, Cone Cone)[] cones;
    private GCHandle self;

    public ConeCuts(IEnumerable<Cone> cones, nint[] variables) =>
        this.cones = [
            .. cones.Select(cone =>
                (variables[cone.Root.Index], variables[cone.Square.Index], variables[cone.Scale.Index], cone)),
        ];

    public void Include(nint scip)
    {
        self = GCHandle.Alloc(this);
        Check(SCIPincludeConshdlrBasic(
            scip, out nint handler, "cones", "tangents of rotated cones", Priority, Priority, -1, 0,
            (delegate* unmanaged<nint, nint, nint, int, int, uint, int*, int>)&Enforce,
            (delegate* unmanaged<nint, nint, nint, int, int, uint, uint, int*, int>)&EnforceWithoutLp,
            (delegate* unmanaged<nint, nint, nint, int, nint, uint, uint, uint, uint, int*, int>)&Judge,
            (delegate* unmanaged<nint, nint, nint, int, int, int, int>)&Lock,
            GCHandle.ToIntPtr(self)));
        Check(
            SCIPsetConshdlrSepa(
                scip, handler, (delegate* unmanaged<nint, nint, nint, int, int, int*, int>)&Separate, null, 1, 100, 0));
    }

    public void Dispose()
    {
        if (self.IsAllocated)
            self.Free();
    }

    private static ConeCuts Of(nint handler) => (ConeCuts)GCHandle.FromIntPtr(SCIPconshdlrGetData(handler)).Target!;

    [UnmanagedCallersOnly]
    private static int Enforce(nint scip, nint handler, nint _1, int _2, int _3, uint _4, int* result) =>
        Of(handler).Cut(scip, handler, Tolerance, Feasible, result);

    [UnmanagedCallersOnly]
    private static int Separate(nint scip, nint handler, nint _1, int _2, int _3, int* result) =>
        Of(handler).Cut(scip, handler, FractionalTolerance, DidNotFind, result);

    [UnmanagedCallersOnly]
    private static int EnforceWithoutLp(nint scip, nint handler, nint _1, int _2, int _3, uint _4, uint _5, int* result)
    {
        *result = Of(handler).Misses(scip, 0, Tolerance).Any() ? SolveLp : Feasible;
        return Okay;
    }

    [UnmanagedCallersOnly]
    private static int Judge(
        nint scip, nint handler, nint _1, int _2, nint solution, uint _3, uint _4, uint _5, uint _6, int* result)
    {
        *result = Of(handler).Misses(scip, solution, Tolerance).Any() ? Infeasible : Feasible;
        return Okay;
    }

    /// <summary>Tells presolving that it may not move these variables just because the objective would gain.</summary>
    [UnmanagedCallersOnly]
    private static int Lock(nint scip, nint handler, nint _, int type, int positive, int negative) =>
        Of(handler)
            .cones.SelectMany(cone => new[] { cone.Root, cone.Square, cone.Scale })
            .All(variable => SCIPaddVarLocksType(scip, variable, type, positive + negative, positive + negative) == Okay)
            ? Okay
            : Error;

    /// <summary>The cones that a solution lies outside, with a tangent that shows it. Solution 0 is the present one.</summary>
    private IEnumerable<(int Cone, double Slope)> Misses(nint scip, nint solution, double tolerance)
    {
        for (int index = 0; index < cones.Length; index++)
        {
            (nint rootVariable, nint squareVariable, nint scaleVariable, Cone cone) = cones[index];
            double root = SCIPgetSolVal(scip, solution, rootVariable);
            if (root == 0)
                continue;
            double square = SCIPgetSolVal(scip, solution, squareVariable), scale = SCIPgetSolVal(scip, solution, scaleVariable);
            double slope = Math.Clamp(root / Math.Max(scale, 1e-9), cone.LeastSlope, cone.MostSlope);
            if ((slope * ((2 * root) - (slope * scale))) - square > tolerance * Math.Max(1, Math.Max(square, slope * slope / 4)))
                yield return (index, slope);
        }
    }

    /// <summary>An exception must not cross into native code, so a failure goes back as SCIP's own error code.</summary>
    private int Cut(nint scip, nint handler, double tolerance, int ifNone, int* result)
    {
        *result = ifNone;
        try
        {
            foreach ((int index, double slope) in Misses(scip, 0, tolerance))
            {
                (nint root, nint square, nint scale, _) = cones[index];
                Check(SCIPcreateEmptyRowConshdlr(scip, out nint row, handler, "tangent", 0, Infinity, 0, 0, 1));
                Check(SCIPaddVarsToRow(scip, row, 3, [square, root, scale], [1, -2 * slope, slope * slope]));
                Check(SCIPaddRow(scip, row, 1, out uint infeasible));
                Check(SCIPreleaseRow(scip, ref row));
                *result = infeasible != 0 ? CutOff : Separated;
                if (infeasible != 0)
                    break;
            }
            return Okay;
        }
        catch (SolverException)
        {
            return Error;
        }
    }
}
