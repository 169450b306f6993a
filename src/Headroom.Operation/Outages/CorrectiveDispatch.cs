// Brings an area within its limits at the least cost of shed and unserved load, by Kelley's cutting planes.
//
// The devices start where normal operation had them. Each round solves the AC power flow, gives a linear program the tangents of
// the limits that are broken, and takes its solution. Low voltages, currents and ratings are close to convex in the injections,
// so tangents stay valid, and the cost rises to the optimum from below. All share one dear slack, which shows when they cannot be
// kept.
// Banks and taps slide at first, and are then pinned to whole positions.

using System.Runtime.InteropServices;
using Headroom.Grid.Balanced;
using Headroom.Grid.Lanes;
using Headroom.Model.Plans;
using Headroom.Model.Results;
using Headroom.Model.Studies;
using Headroom.Numerics;
using Headroom.Operation.Zones;

namespace Headroom.Operation.Outages;

/// <summary>
/// An area at its best. <paramref name="Cost"/> counts in kW of unserved load, and <paramref name="Dropped"/> gives kW by bus.
/// </summary>
internal sealed record Correction(double Cost, double ShedKw, double UnservedKw, (int Bus, double Kw)[] Dropped)
{
    /// <summary>0 within the limits.</summary>
    public double Violation { get; init; }

    public double LossKw { get; init; }

    public double VcpiSum { get; init; }

    public (double ImportKw, double DemandKvar) Totals { get; init; }
}

/// <summary>How far correction is taken.</summary>
internal enum Care
{
    /// <summary>One round, which gives only a lower bound on the cost, but rules most arrangements out.</summary>
    Bound,

    /// <summary>For a search: it stops early, and leaves banks and taps between their steps.</summary>
    Rough,
    Full,
}

/// <summary>A workspace for one thread.</summary>
internal sealed class CorrectiveDispatch
{
    private const int MostRounds = 40,
        PatientRounds = 16,
        MostCutsPerRound = 6,
        MostSeparations = 60,
        BoundSeparations = 4,
        MostHalvings = 16;
    private const double SlackPrice = 1e4, ViolationPerSlack = 1e-5, UnsolvedViolation = 10;

    /// <summary>
    /// What a search lets pass of a voltage limit, and how far inside a device's rating a cut aims, there and elsewhere.
    /// </summary>
    private const double RoughViolation = 2e-4, RoughMargin = 1e-2, Margin = 1e-4;

    private readonly OperatingModel model;
    private readonly double[] shedFractions;
    private readonly LinearProgram program = new();
    private readonly AreaFlow flow = new();
    private readonly FlowReadings readings = new();
    private readonly List<Breach> breaches = [];
    private readonly List<SteppedRemedy> stepped = [];
    private readonly List<Term> row = [];
    private double[] point = [], slopes = [];
    private LoadRemedy loads = null!;
    private int slack;

    public CorrectiveDispatch(OperatingModel model)
    {
        (this.model, shedFractions) = (model, new double[model.Grid.Links.Length]);
        foreach (int bus in model.ShedBuses)
            shedFractions[bus] = model.Study.DemandResponse!.MaxFraction;
    }

    private Span<double> Point => point.AsSpan(0, program.Count);

    /// <param name="area">What to relieve.</param>
    /// <param name="loading">The scenario.</param>
    /// <param name="before">The plan's set-points in normal operation.</param>
    /// <param name="care">How far to go.</param>
    public Correction Correct(Area area, Loading loading, ReadOnlySpan<double> before, Care care)
    {
        Pose(area, loading, before, null);
        Correction sliding = Run(care);
        if (care != Care.Full
            || stepped.TrueForAll(device => Math.Abs(device.Position(Point) - device.Rounded(Point, 0.5)) < 1e-6))
            return sliding;
        Correction? best = null;
        double[][] roundings =
        [
            .. new[] { 1e-6, 0.5, 1 - 1e-6 }.Select(from => stepped.Select(device => device.Rounded(Point, from)).ToArray()),
        ];
        foreach (double[] pins in roundings.Where((pins, index) => index == 0 || !pins.SequenceEqual(roundings[index - 1])))
        {
            Pose(area, loading, before, pins);
            Correction pinned = Run(care);
            best = best is null || (pinned.Violation, pinned.Cost).CompareTo((best.Violation, best.Cost)) < 0 ? pinned : best;
            if (best.Violation <= sliding.Violation && best.Cost <= sliding.Cost)
                break;
        }
        return best!;
    }

    /// <summary>A current or a rating moves about twenty times as much as a voltage for the same power, and bends more.</summary>
    private static double Looseness(Breach breach) => breach.Kind is LimitKind.Current or Breach.HolderRating ? 20 : 1;

    private void Pose(Area area, Loading loading, ReadOnlySpan<double> before, double[]? pins)
    {
        (Study study, Outage outage) = (model.Study, area.Arrangement.Outage);
        SetPointLayout layout = new(model, outage.Plan);
        program.Reset();
        flow.Load(area, loading);
        stepped.Clear();
        slack = program.AddVariable(0, 0, double.PositiveInfinity, SlackPrice);
        flow.Remedies.Add(loads = new LoadRemedy(flow, program, study, shedFractions));
        foreach (int index in area.Generators)
        {
            (int group, int bus, double kw) = outage.Plan.Generators[index];
            flow.Remedies.Add(
                new GeneratorRemedy(
                    program, flow.PlaceOf(bus)!.Value, study.Generators[group], kw * loading.Profiles[group],
                    before[SetPointLayout.Generator(index)..]));
        }
        foreach (int index in area.Sops)
            PoseSop(area.Arrangement, index, before[layout.Sop(index)..]);
        foreach (int index in area.Banks)
        {
            CapacitorBank bank = outage.Plan.Capacitors[index];
            stepped.Add(
                new BankRemedy(
                    program, flow.PlaceOf(bank.Bus)!.Value, study.Capacitors!.StepsOf(bank.Kvar), before[layout.Bank(index)],
                    pins?[stepped.Count]));
        }
        foreach (int source in area.Taps)
        {
            int[] feeders = [.. Enumerable.Range(0, flow.Count).Where(feeder => flow[feeder].Feeder.Source == source)];
            stepped.Add(new TapRemedy(program, feeders, study.TapChanger!, before[layout.Tap(source)], pins?[stepped.Count]));
        }
        flow.Remedies.AddRange(stepped);
        program.Start();
        if (point.Length < program.Count)
            (point, slopes) = (new double[2 * program.Count], new double[2 * program.Count]);
    }

    private void PoseSop(Arrangement arrangement, int sop, ReadOnlySpan<double> before)
    {
        (double kva, double lossFactor) = (arrangement.Outage.Plan.Sops[sop].Kva, model.Study.Sops!.LossFactor);
        Port?[] places =
        [
            flow.PlaceOf(arrangement.Outage.BusOf(new(sop, 0))),
            flow.PlaceOf(arrangement.Outage.BusOf(new(sop, 1))),
        ];
        int holding = arrangement.Holders.Contains(new(sop, 0)) ? 0 : arrangement.Holders.Contains(new(sop, 1)) ? 1 : -1;
        if (holding < 0)
        {
            flow.Remedies.Add(new SopRemedy(program, places, kva, lossFactor, before));
            return;
        }
        int island = places[holding]!.Value.Feeder;
        flow.Holders[island] = new HolderRemedy(
            program, island, places[1 - holding]!.Value, kva, lossFactor, before[(2 * (1 - holding)) + 1]);
    }

    private Correction Run(Care care)
    {
        double widening = 1;
        for (int round = 0; ; round++)
        {
            program.Values.CopyTo(point);
            bool isReached = Look();
            if (!isReached && !Approach())
                return loads.Read(Point) with { Violation = UnsolvedViolation };
            double allowed = 1.01 * ViolationPerSlack * program.Values[slack], violation = breaches.Count > 0 ? breaches[0].Violation : 0;
            breaches.RemoveAll(breach =>
                isReached && breach.Violation <= allowed + (care == Care.Rough ? RoughViolation * Looseness(breach) : 0));
            if (breaches.Count == 0 || round == MostRounds)
                return Read(breaches.Count == 0 && allowed == 0 ? 0 : violation);

            model.Meter.Count(200 * program.Count);

            // Cuts that aim ever further inside bring a slow approach to an end.
            widening *= round < PatientRounds ? 1 : 1.6;
            foreach (Breach breach in CollectionsMarshal.AsSpan(breaches)[..Math.Min(breaches.Count, MostCutsPerRound)])
                Cut(
                    breach,
                    breach.Kind <= LimitKind.Current || breach.IsOfHolder
                        ? widening * LimitBand.Aim * Looseness(breach)
                        : model.Band.PowerAim / 2);
            program.Solve();
            int separations = care == Care.Bound ? BoundSeparations : MostSeparations;
            while (separations-- > 0 && Separate(care == Care.Rough ? RoughMargin : Margin))
                program.Solve();
            if (care == Care.Bound)
                return loads.Read(program.Values);
        }
    }

    private bool Look()
    {
        if (!flow.Solve(Point))
            return false;
        Breach.Find(flow, model.Band, breaches);
        return true;
    }

    /// <summary>
    /// Where the point has no power flow: halves the way from a retreat to it, until a limit is seen broken. False if even the
    /// retreat has none.
    /// </summary>
    private bool Approach()
    {
        double[] far = [.. Point];
        foreach (Remedy remedy in flow.Remedies)
            remedy.Retreat(Point);
        double[] near = [.. Point];
        for (int halving = 0; halving < MostHalvings; halving++)
        {
            for (int index = 0; index < near.Length; index++)
                point[index] = (near[index] + far[index]) / 2;
            bool isSolved = Look();
            Point.CopyTo(isSolved ? near : far);
            if (isSolved
                && breaches.Exists(breach => breach.Kind is LimitKind.MinVoltage or LimitKind.MaxVoltage && breach.Violation > 0.01))
                return true;
        }
        near.CopyTo(point, 0);
        return Look();
    }

    private void Cut(Breach breach, double aim)
    {
        Span<double> own = slopes.AsSpan(0, program.Count);
        flow.Differentiate(breach, Point, own);
        double largest = 1e-3 * ViolationPerSlack, bound = -aim - breach.Violation;
        for (int index = 0; index < own.Length; index++)
            (largest, bound) = (double.MaxNative(largest, Math.Abs(own[index])), bound + (own[index] * point[index]));
        own[slack] = -ViolationPerSlack;
        row.Clear();
        for (int index = 0; index < own.Length; index++)
        {
            if (own[index] != 0)
                row.Add(new Term(index, own[index] / largest));
        }
        program.AddRow(CollectionsMarshal.AsSpan(row), bound / largest);
    }

    private bool Separate(double margin)
    {
        bool cut = false;
        foreach (Remedy remedy in flow.Remedies)
            cut |= remedy.Separate(program, margin);
        return cut;
    }

    private Correction Read(double violation)
    {
        readings.Reset();
        for (int feeder = 0; feeder < flow.Count; feeder++)
        {
            readings.Add(flow[feeder], LaneSet.Only(0));
            readings.AddIndices(flow[feeder], LaneSet.Only(0));
        }
        return loads.Read(Point) with
        {
            Violation = violation,
            LossKw = readings.LossKw[0],
            VcpiSum = readings.VcpiSum[0],
            Totals = flow.Totals(),
        };
    }
}
