using System.Numerics;

namespace Headroom.Operation.Assets.Upgrades;

/// <summary>What an upgrade makes of a branch.</summary>
internal abstract record Build
{
    public abstract string Description { get; }

    /// <summary>As the rest of a sentence about the branch; null where it fits.</summary>
    public virtual string? ObjectionTo(Branch branch) => null;

    /// <summary>Each of a branch's lines is rebuilt, and their equivalent follows from them.</summary>
    public Branch Of(Branch branch, Network network)
    {
        if (branch.Parallel.Count == 0)
            return OfLine(branch, network);
        Branch[] lines = [.. branch.Parallel.Select(member => OfLine(member.Line, network))];

        // A line that points the other way has its ohms on the other voltage.
        double[] turns = Array.ConvertAll(lines, line => network.Buses[branch.To].Kv / network.Buses[line.To].Kv);
        Complex[] ohms = [.. lines.Zip(turns, (line, ratio) => ratio * ratio * new Complex(line.ROhm, line.XOhm))];
        Complex total = ohms.Contains(0) ? 0 : 1 / ohms.Aggregate(Complex.Zero, (sum, ohm) => sum + (1 / ohm));
        double Siemens(Func<Branch, double> of) => lines.Zip(turns, (line, ratio) => of(line) / (ratio * ratio)).Sum();
        return WithFigures(branch, total, new(Siemens(line => line.GUs), Siemens(line => line.BUs))) with
        {
            Parallel = [.. branch.Parallel.Select((member, at) =>
                new BranchMember(lines[at], total == 0 ? member.CurrentShare : turns[at] * Size(total) / Size(ohms[at])))],
        };
    }

    /// <summary>On each other position of its tap, the impedance keeps its proportion to that on the present one.</summary>
    protected static Branch WithFigures(Branch line, Complex ohm, Complex microsiemens)
    {
        double presentOhm = Size(new(line.ROhm, line.XOhm));
        TapPosition Moved(TapPosition tap) =>
            (presentOhm > 0 ? Size(new(tap.ROhm, tap.XOhm)) / presentOhm : 1) is var scale and > 0
            ? new(tap.Step, tap.Ratio, scale * ohm.Real, scale * ohm.Imaginary, microsiemens.Real / scale,
                microsiemens.Imaginary / scale)
            : tap;
        return line with
        {
            ROhm = ohm.Real,
            XOhm = ohm.Imaginary,
            GUs = microsiemens.Real,
            BUs = microsiemens.Imaginary,
            Taps = line.Taps is { } taps ? taps with { Positions = [.. taps.Positions.Select(Moved)] } : null,
        };
    }

    /// <summary>A switch in series keeps its own rating.</summary>
    protected static Branch Rerated(Branch line, double maxA) => line with { MaxA = maxA, FromMaxA = null, MaxKva = null };

    protected abstract Branch OfLine(Branch line, Network network);

    private static double Size(Complex value) => Math.Sqrt((value.Real * value.Real) + (value.Imaginary * value.Imaginary));
}

/// <summary>Replaces a line's conductor.</summary>
internal sealed record Conductor(double ROhmPerKm, double XOhmPerKm, double BUsPerKm, double MaxA) : Build
{
    public override string Description =>
        $"a conductor of {Words.Exact(ROhmPerKm)} + j {Words.Exact(XOhmPerKm)} ohm per km and {Words.Exact(MaxA)} A";

    public override string? ObjectionTo(Branch branch) =>
        branch.IsTransformer ? "is a transformer, and takes no conductor" : null;

    protected override Branch OfLine(Branch line, Network network) => Rerated(
        WithFigures(line, line.LengthKm!.Value * new Complex(ROhmPerKm, XOhmPerKm), new(0, BUsPerKm * line.LengthKm.Value)),
        MaxA);
}

/// <summary>Replaces a transformer, which keeps its ratio and its tap changer.</summary>
internal sealed record Transformer(double RatedKva, double UkPercent, double CopperKw, double IronKw) : Build
{
    public override string Description => $"a transformer of {Words.Exact(RatedKva)} kVA and {Words.Exact(UkPercent)} %";

    public override string? ObjectionTo(Branch branch) => branch.IsTransformer ? null : "is a line, and takes no transformer";

    protected override Branch OfLine(Branch line, Network network)
    {
        (double baseOhm, double size, double resistance) =
            (BranchModel.BaseOhm(network, line.To), UkPercent / 100 / RatedKva, CopperKw / (RatedKva * RatedKva));
        Complex ohm = baseOhm * new Complex(resistance, Math.Sqrt(Math.Max(0, (size * size) - (resistance * resistance))));
        return Rerated(WithFigures(line, ohm, 1e6 * IronKw / baseOhm), RatedKva / (Math.Sqrt(3) * network.Buses[line.To].Kv)) with
        {
            Plate = line.Plate is { } plate ? new(RatedKva, plate.Ratio) : null,
        };
    }
}

/// <summary>Lays a second of the same beside a line or transformer, with switches of its own.</summary>
internal sealed record SecondCircuit : Build
{
    public override string Description => "a second of the same in parallel";

    protected override Branch OfLine(Branch line, Network network) =>
        WithFigures(line, new(line.ROhm / 2, line.XOhm / 2), new(2 * line.GUs, 2 * line.BUs)) with
        {
            Plate = line.Plate is { } plate ? plate with { Kva = 2 * plate.Kva } : null,
            MaxA = 2 * line.MaxA,
            FromMaxA = 2 * line.FromMaxA,
            MaxKva = 2 * line.MaxKva,
            FromSwitchA = 2 * line.FromSwitchA,
            ToSwitchA = 2 * line.ToSwitchA,
        };
}

/// <summary>Builds a line between two buses. The study's network has it already, open and out of service.</summary>
internal sealed record NewLine(Conductor Conductor, double LengthKm) : Build
{
    public override string Description => $"a new line of {Words.Exact(LengthKm)} km, with {Conductor.Description}";

    public Branch Unbuilt(string id, int from, int to, Network network) =>
        Conductor.Of(
            new Branch(id, from, to, 0, 0, Closed: false) { LengthKm = LengthKm, IsNew = true, InService = false }, network);

    protected override Branch OfLine(Branch line, Network network) => line with { InService = true };
}
