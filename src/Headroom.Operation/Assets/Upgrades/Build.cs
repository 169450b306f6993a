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
            return Rebuilt(branch, network);
        Branch[] lines = [.. branch.Parallel.Select(member => Rebuilt(member.Line, network))];

        // A line that points the other way has its ohms on the other voltage.
        double[] turns = Array.ConvertAll(lines, line => network.Buses[branch.To].Kv / network.Buses[line.To].Kv);
        Complex[] ohms = [.. lines.Zip(turns, (line, ratio) => ratio * ratio * new Complex(line.ROhm, line.XOhm))];
        Complex total = ohms.Contains(0) ? 0 : 1 / ohms.Aggregate(Complex.Zero, (sum, ohm) => sum + (1 / ohm));
        double Siemens(Func<Branch, double> of) => lines.Zip(turns, (line, ratio) => of(line) / (ratio * ratio)).Sum();
        return WithFigures(branch, total, new(Siemens(line => line.GUs), Siemens(line => line.BUs))) with
        {
            Parallel = [.. branch.Parallel.Select((member, at) =>
                new BranchMember(lines[at], total == 0
                    || branch.IsBank ? member.CurrentShare : turns[at] * total.Size() / ohms[at].Size()))],
        };
    }

    /// <summary>On each other position of its tap, the impedance keeps its proportion to that on the present one.</summary>
    protected static Branch WithFigures(Branch line, Complex ohm, Complex microsiemens)
    {
        double presentOhm = new Complex(line.ROhm, line.XOhm).Size();
        TapPosition Moved(TapPosition tap) =>
            (presentOhm > 0 ? new Complex(tap.ROhm, tap.XOhm).Size() / presentOhm : 1) is var scale and > 0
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

    /// <summary>Gives a line that <see cref="OfLine"/> has rebuilt its new conductors.</summary>
    /// <param name="before">With its wiring.</param>
    /// <param name="after">With the new figures of a three-phase line, and still the old wiring.</param>
    /// <param name="to">Its <c>To</c> bus.</param>
    protected virtual Branch Rewired(Branch before, Branch after, Bus to) => after;

    /// <summary>A bank's jumper is no transformer, and stays as it is.</summary>
    private Branch Rebuilt(Branch line, Network network) =>
        line.Wiring is null ? OfLine(line, network)
        : ObjectionTo(line) is not null ? line
        : BalancedFigures.Of(
            Rewired(line, OfLine(line, network), network.Buses[line.To]), network.Buses[line.From], network.Buses[line.To]);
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

    /// <summary>
    /// The phases are taken as transposed, and keep their mean mutual impedance and any neutral. A single phase with no neutral
    /// of its own returns through a like conductor.
    /// </summary>
    protected override Branch Rewired(Branch before, Branch after, Bus to)
    {
        (int[] from, int[] nodes, Wiring wiring) = (before.Wiring!.FromNodes, before.Wiring.ToNodes, before.Wiring);
        ComplexMatrix old = (wiring as LineWiring)?.Ohm ?? new(nodes.Length, (_, _) => 0);
        int[] phases = [.. Enumerable.Range(0, nodes.Length).Where(at => to.Phases!.PhasorOf(nodes[at]) != 0)];
        Complex own = new(after.ROhm, after.XOhm);
        Complex mutual = phases.Length < 2
            ? nodes.Length == 1 ? own : old[0, 1]
            : phases.SelectMany(_ => phases, (i, j) => i == j ? 0 : old[i, j]).Aggregate((a, b) => a + b)
                / (phases.Length * (phases.Length - 1));
        return after with
        {
            Wiring = new LineWiring(
                from, nodes,
                new(nodes.Length, (i, j) => phases.Contains(i) && phases.Contains(j) ? mutual + (i == j ? own : 0) : old[i, j]),
                new(nodes.Length, (i, j) => i == j && phases.Contains(i) ? new Complex(0, after.BUs) : 0)),
        };
    }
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

    /// <summary>It keeps its connection, and its windings keep their shares of the impedance.</summary>
    protected override Branch Rewired(Branch before, Branch after, Bus to)
    {
        (Complex old, Complex ohm) = (new(before.ROhm, before.XOhm), new(after.ROhm, after.XOhm));
        if (before.Wiring is not TransformerWiring wiring)
        {
            Wiring given = before.Wiring!;
            return after with
            {
                Wiring = new MatrixWiring(given.FromNodes, given.ToNodes,
                old * ohm.Inverse() * given.Siemens())
            };
        }
        double rPercent = 100 * CopperKw / RatedKva;
        double xPercent = Math.Sqrt(Math.Max(0, (UkPercent * UkPercent) - (rPercent * rPercent)));
        Complex percent = 100 * wiring.ShortCircuit(0, 1);
        wiring = wiring with
        {
            Kva = RatedKva,
            Windings = [.. wiring.Windings.Select(each =>
                each with { RPercent = rPercent * (percent.Real > 0 ? each.RPercent / percent.Real : 0.5) })],
            XPercent = [.. wiring.XPercent.Select(each => xPercent * (percent.Imaginary > 0 ? each / percent.Imaginary : 1))],
            NoLoadLossPercent = 100 * IronKw / RatedKva,
            MagnetisingPercent = 0,
        };
        return after with { Wiring = wiring, MaxA = wiring.RatedA(isAtTo: true), FromMaxA = wiring.RatedA(isAtTo: false) };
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
            Wiring = line.Wiring?.Doubled(),
        };
}

/// <summary>Builds a line between two buses. The study's network has it already, open and out of service.</summary>
internal sealed record NewLine(Conductor Conductor, double LengthKm) : Build
{
    public override string Description => $"a new line of {Words.Exact(LengthKm)} km, with {Conductor.Description}";

    /// <summary>The phases that a line between two buses of a three-phase network would have.</summary>
    public static int[] PhasesBetween(Bus from, Bus to) =>
        [.. from.Phases!.Phases.IntersectBy(to.Phases!.Phases.Select(phase => phase.Node), phase => phase.Node)
            .Select(phase => phase.Node)];

    public Branch Unbuilt(string id, int from, int to, Network network)
    {
        Branch line = new(id, from, to, 0, 0, Closed: false) { LengthKm = LengthKm, IsNew = true, InService = false };
        Wiring? wiring =
            network.HasPhases ? Wiring.Alike(line, PhasesBetween(network.Buses[from], network.Buses[to]), 1, 1) : null;
        return Conductor.Of(line with { Wiring = wiring }, network);
    }

    protected override Branch OfLine(Branch line, Network network) => line with { InService = true };
}
