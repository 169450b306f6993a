using System.Numerics;
using Headroom.Grid.Flows;
using Headroom.Grid.Lanes;
using Headroom.Numerics;

namespace Headroom.Grid.Nodal;

/// <summary>
/// Adds the seeds of figures in one lane: see Adjoint.cs. A figure over phases answers as its extreme one does.
/// </summary>
internal readonly struct Seeding(NodalFlow flow, LaneBuffer seeds, int lane)
{
    private NodalModel Model => flow.Model;

    private NodalState State => flow.State;

    /// <summary>The highest squared voltage stands for the square of the mean, which is what an inverter reads.</summary>
    public void Add(Figure figure, int node)
    {
        Elements elements = Model.Elements;
        switch (figure)
        {
            case Figure.LowestLevelled2 or Figure.HighestLevelled2:
                AddExtreme(node, figure == Figure.HighestLevelled2);
                break;
            case Figure.HighestVoltage2:
                AddMean(node, 2 * MeanPu(node));
                break;
            case Figure.HighestLoading2:
                AddLoading(node, 1);
                break;
            case Figure.HighestUnbalance when Model.Sequences[node] is { } phases:
                AddUnbalance(phases);
                break;
            case Figure.LeastOneWayKw:
                for (int at = elements.Feeding[node]; at < elements.Feeding[node + 1]; at++)
                    AddPower(at, elements.Conductors[at].Bus == Model.Feeder.Nodes[node].Bus ? -1 : 0);
                break;
            case Figure.ImportKw or Figure.ImportKvar:
                for (int at = elements.EndOfShunts; at < elements.Conductors.Length; at++)
                    AddPower(at, figure == Figure.ImportKw ? -1 : Complex.ImaginaryOne);
                break;
        }
    }

    public double MeanPu(int node)
    {
        double sum = 0;
        foreach (ref readonly Gap gap in Model.Gaps[node].AsSpan())
            sum += State.Pu(gap, lane) / Model.Gaps[node].Length;
        return sum;
    }

    public void AddMean(int node, double weight)
    {
        foreach (ref readonly Gap gap in Model.Gaps[node].AsSpan())
            AddSquare(gap, weight / (2 * State.Pu(gap, lane) * Model.Gaps[node].Length));
    }

    /// <summary>Of the squared loading.</summary>
    public void AddLoading(int node, double weight)
    {
        (Elements elements, int fullest, double most) = (Model.Elements, -1, 0);
        for (int at = elements.Feeding[node]; at < elements.Feeding[node + 1]; at++)
            (fullest, most) = State.Rated2(at, lane) is var own && own > most ? (at, own) : (fullest, most);
        if (fullest < 0)
            return;
        (Conductor conductor, Complex current) = (elements.Conductors[fullest], State.Current(fullest, lane));
        (Complex voltage, double loading2) =
            (State.Voltage(conductor.At, lane), weight * most * Model.Feeder.Nodes[node].InverseRating2);
        AddCurrent(conductor, 2 * loading2 * current.Inverse());
        if (conductor.OfPower * voltage.Norm() > conductor.OfCurrent)
            Add(conductor.At, 2 * loading2 * voltage.Inverse());
    }

    private void AddExtreme(int node, bool isHighest)
    {
        (Gap[] gaps, double sign, int extreme) = (Model.Gaps[node], isHighest ? 1 : -1, 0);
        for (int at = 1; at < gaps.Length; at++)
            extreme = sign * State.Pu(gaps[at], lane) > sign * State.Pu(gaps[extreme], lane) ? at : extreme;
        if (gaps.Length > 0)
            AddSquare(gaps[extreme], isHighest ? Model.Feeder.LevelOf(node).Ceiling2 : Model.Feeder.LevelOf(node).Floor2);
    }

    private void AddUnbalance(int[] phases)
    {
        ReadOnlySpan<Complex> turns = [1, NodalReadings.Third, Complex.Conjugate(NodalReadings.Third)];
        (Complex positive, Complex negative) = (0, 0);
        for (int at = 0; at < turns.Length; at++)
        {
            positive += turns[at] * State.Voltage(phases[at], lane);
            negative += Complex.Conjugate(turns[at]) * State.Voltage(phases[at], lane);
        }
        double percent = 100 * negative.Size() / positive.Size();
        for (int at = 0; at < turns.Length && percent > 0; at++)
            Add(phases[at], percent * ((Complex.Conjugate(turns[at]) * negative.Inverse()) - (turns[at] * positive.Inverse())));
    }

    /// <summary>Of the real part of a weight times the power into a conductor.</summary>
    private void AddPower(int index, Complex weight)
    {
        Conductor conductor = Model.Elements.Conductors[index];
        Add(conductor.At, weight * Complex.Conjugate(State.Current(index, lane)));
        AddCurrent(conductor, Complex.Conjugate(weight * State.Voltage(conductor.At, lane)));
    }

    private void AddCurrent(in Conductor conductor, Complex weight)
    {
        foreach (ref readonly Term term in Model.Elements.TermsOf(conductor))
            Add(term.From, term.To, weight * State.Admittance(term, lane));
    }

    private void AddSquare(in Gap gap, double weight) =>
        Add(gap.From, gap.To, 2 * weight * gap.InverseRated2 * Complex.Conjugate(State.Voltage(gap, lane)));

    private void Add(int from, int to, Complex seed)
    {
        Add(from, seed);
        Add(to, -seed);
    }

    private void Add(int at, Complex seed) => seeds.Set(at, lane, seeds.Get(at, lane) + seed);
}
