using System.Runtime.InteropServices;

namespace Headroom.Exact.Scip;

/// <summary>
/// The C interface of the SCIP 10 that OR-Tools ships. The .NET wrapper of OR-Tools cannot add cuts during a solve, interrupt
/// one with quadratic rows, or give a bound before it has a solution. The library loads at the first call.
/// </summary>
internal static unsafe partial class Native
{
    public const double Infinity = 1e20;
    public const int Binary = 0, Integer = 1, Continuous = 3;
    public const int Okay = 1, Error = 0;
    public const int StageSolved = 10;
    public const int SettingOff = 3;
    public const int DidNotFind = 3, Feasible = 4, Infeasible = 5, CutOff = 7, Separated = 8, SolveLp = 14;

    private const string Library = "scip";

    static Native() => NativeLibrary.SetDllImportResolver(typeof(Native).Assembly, (_, _, _) => Load());

    /// <exception cref="SolverException">SCIP gave another code than "okay".</exception>
    public static void Check(int code)
    {
        if (code != Okay)
            throw new SolverException($"SCIP failed with code {code}");
    }

    [LibraryImport(Library)]
    public static partial int SCIPcreate(out nint scip);

    [LibraryImport(Library)]
    public static partial int SCIPfree(ref nint scip);

    [LibraryImport(Library)]
    public static partial int SCIPincludeDefaultPlugins(nint scip);

    [LibraryImport(Library)]
    public static partial void SCIPsetMessagehdlrQuiet(nint scip, uint quiet);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SCIPsetParam(nint scip, string name, string value);

    [LibraryImport(Library)]
    public static partial int SCIPsetHeuristics(nint scip, int setting, uint quiet);

    [LibraryImport(Library)]
    public static partial int SCIPsetSeparating(nint scip, int setting, uint quiet);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SCIPcreateProbBasic(nint scip, string name);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SCIPcreateVarBasic(
        nint scip, out nint variable, string name, double lowest, double highest, double cost, int type);

    [LibraryImport(Library)]
    public static partial int SCIPaddVar(nint scip, nint variable);

    [LibraryImport(Library)]
    public static partial int SCIPreleaseVar(nint scip, ref nint variable);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SCIPcreateConsBasicLinear(
        nint scip, out nint row, string name, int count, nint[] variables, double[] factors, double lowest, double highest);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SCIPcreateConsBasicQuadraticNonlinear(
        nint scip, out nint row, string name, int count, nint[] variables, double[] factors,
        int productCount, nint[] first, nint[] second, double[] productFactors, double lowest, double highest);

    [LibraryImport(Library)]
    public static partial int SCIPsetConsInitial(nint scip, nint row, uint initial);

    [LibraryImport(Library)]
    public static partial int SCIPsetConsRemovable(nint scip, nint row, uint removable);

    [LibraryImport(Library)]
    public static partial int SCIPaddCons(nint scip, nint row);

    [LibraryImport(Library)]
    public static partial int SCIPreleaseCons(nint scip, ref nint row);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SCIPwriteOrigProblem(nint scip, string path, string format, uint genericNames);

    [LibraryImport(Library)]
    public static partial int SCIPsetObjlimit(nint scip, double limit);

    [LibraryImport(Library)]
    public static partial int SCIPsolve(nint scip);

    [LibraryImport(Library)]
    public static partial int SCIPinterruptSolve(nint scip);

    [LibraryImport(Library)]
    public static partial int SCIPgetStage(nint scip);

    [LibraryImport(Library)]
    public static partial double SCIPgetDualbound(nint scip);

    [LibraryImport(Library)]
    public static partial double SCIPgetSolvingTime(nint scip);

    [LibraryImport(Library)]
    public static partial long SCIPgetNTotalNodes(nint scip);

    [LibraryImport(Library)]
    public static partial nint SCIPgetBestSol(nint scip);

    [LibraryImport(Library)]
    public static partial double SCIPgetSolOrigObj(nint scip, nint solution);

    [LibraryImport(Library)]
    public static partial double SCIPgetSolVal(nint scip, nint solution, nint variable);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SCIPincludeConshdlrBasic(
        nint scip, out nint handler, string name, string description, int enforcePriority, int checkPriority, int eagerFrequency,
        uint needsRows, void* enforceLp, void* enforcePseudo, void* check, void* lockVariables, nint data);

    [LibraryImport(Library)]
    public static partial int SCIPsetConshdlrSepa(
        nint scip, nint handler, void* separateLp, void* separateSolution, int frequency, int priority, uint delay);

    [LibraryImport(Library)]
    public static partial nint SCIPconshdlrGetData(nint handler);

    [LibraryImport(Library)]
    public static partial int SCIPaddVarLocksType(nint scip, nint variable, int type, int down, int up);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SCIPcreateEmptyRowConshdlr(
        nint scip, out nint row, nint handler, string name, double lowest, double highest, uint local, uint modifiable,
        uint removable);

    [LibraryImport(Library)]
    public static partial int SCIPaddVarsToRow(
        nint scip, nint row, int count, ReadOnlySpan<nint> variables, ReadOnlySpan<double> factors);

    [LibraryImport(Library)]
    public static partial int SCIPaddRow(nint scip, nint row, uint force, out uint infeasible);

    [LibraryImport(Library)]
    public static partial int SCIPreleaseRow(nint scip, ref nint row);

    private static nint Load()
    {
        (string system, string file) = OperatingSystem.IsWindows() ? ("win", "libscip.dll")
            : OperatingSystem.IsMacOS() ? ("osx", "libscip.10.0.dylib")
            : ("linux", "libscip.so.10.0");
        string platform = $"{system}-{RuntimeInformation.ProcessArchitecture}".ToLowerInvariant();
        string path = Path.Combine(AppContext.BaseDirectory, "runtimes", platform, "native", file);
        return
            NativeLibrary.TryLoad(path, out nint library)
            || NativeLibrary.TryLoad(file, typeof(Native).Assembly, null, out library)
            ? library
            : throw new SolverException(
                $"the exact method needs {path}, which is missing or does not run here. The other methods do not need it");
    }
}

internal sealed class SolverException(string message) : Exception(message);
