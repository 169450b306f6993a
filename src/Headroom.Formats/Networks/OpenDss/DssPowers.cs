using Headroom.Formats.Networks.Checking;
using Headroom.Grid.Networks;
using Headroom.Numerics;

namespace Headroom.Formats.Networks.OpenDss;

/// <summary>The loads, generators, PV systems and storage of a circuit, at the power that they have in a snapshot.</summary>
internal sealed class DssPowers(DssCircuit circuit, DssBuses buses, DssShapes shapes, DssProfiles profiles, NetworkDraft draft)
{
    private const int MaxYear = 200;
    private const double UsualLegKv = 7.2;

    private readonly DssInverters inverters = new(circuit, draft);
    private readonly DssShapes? actualShapes = draft.HasPhases ? shapes : null;

    /// <summary>Thousands of loads share a few laws.</summary>
    private readonly HashSet<VoltageLaw> laws = [];

    /// <summary>The buses that closed branches join to a source; null after a fault, and in a balanced circuit.</summary>
    private readonly HashSet<int>? supplied =
        draft.HasPhases && !draft.HasFaults ? draft.JoinedToSources(branch => branch.Closed) : null;

    public void ReadLoad(DssElement element, bool isOfOnePhase)
    {
        (double kw, double kvar) = DssLoadPower.Of(element, actualShapes);
        double scale = Multiplier(element, "loadmult") * Growth();
        (kw, kvar) = (scale * kw, HasFixedKvar(element) ? kvar : scale * kvar);
        if (BusOf(element, Extent.Load(kw)) is not { } bus)
            return;
        Load load = new(bus, kw, kvar, profiles.Of(element, kw, kvar) ?? Load.DefaultProfile);
        if (draft.HasPhases)
        {
            load = load with { Wiring = Wire(element, DssLaws.OfLoad(element, draft)) };
            EarthNeutral(element, load);
        }
        else if (DssLaws.Response(element, draft) is { } response)
        {
            bool toNeutral = element.Phases == 1 && !isOfOnePhase && DssBalance.PhasesOf(element).Length == 1;
            draft.LoadResponses[draft.Loads.Count] = response with
            {
                RatedPu = element.Number("kv", 12.47) * (toNeutral ? Math.Sqrt(3) : 1) / draft.Kv(bus),
            };
        }
        draft.Loads.Add((load, element.Origin));
    }

    public void ReadGenerator(DssElement element)
    {
        (double kw, double kvar, double pf) = (1000, 60, 0.88);
        foreach (DssSetting setting in element.Settings)
        {
            (kw, kvar) = actualShapes?.ActualPeak(setting) ?? (kw, kvar);
            if (setting.Name is not ("kw" or "pf" or "kvar"))
                continue;
            kw = setting.Name == "kw" ? setting.Number() : kw;
            pf = setting.Name == "pf" ? setting.Number() : pf;
            kvar = setting.Name == "kvar" ? setting.Number() : draft.HasPhases && pf == 0 ? kvar : DssLoadPower.Kvar(kw, pf);
            pf = setting.Name == "kvar" ? DssLoadPower.PowerFactor(kw, kvar) : pf;
        }
        double model = element.Number("model", 1), scale = Multiplier(element, "genmult");
        if (Add(element, (scale * kw, HasFixedKvar(element) ? kvar : scale * kvar)) is not { } bus)
            return;
        bool isToNeutral = draft.HasPhases && element.Phases == 1 && !element.IsDelta;
        double ratedPu = element.Number("kv", 12.47) * (isToNeutral ? Math.Sqrt(3) : 1) / draft.Kv(bus);
        if (model == 3)
        {
            draft.VoltageControls.Add(
                new VoltageControl(draft.Generators.Count - 1, element.FullName, element.Number("vpu", 1) * ratedPu)
                {
                    MinKvar = element.Number("minkvar", -2 * Math.Abs(kvar)),
                    MaxKvar = element.Number("maxkvar", 2 * Math.Abs(kvar)),
                });
        }
        else if (model == 2 && !draft.HasPhases)
        {
            draft.GeneratorResponses[draft.Generators.Count - 1] = VoltageResponse.ConstantImpedance with { RatedPu = ratedPu };
        }
        else if (model is not (1 or 4 or 7) && !draft.HasPhases)
        {
            draft.Assume(element.FullName, "the model of these elements is replaced by constant power");
        }
    }

    public void ReadPvSystem(DssElement element) => Add(element, inverters.OfPv(element));

    public void ReadStorage(DssElement element)
    {
        (double Kw, double Kvar) power = inverters.OfStorage(element);
        if (Add(element, power) is not null)
            draft.Assume($"{element.FullName} ({power.Kw:G4} kW)",
                "storage gives, in every scenario, the power that it has in a snapshot");
    }

    /// <summary>Null where it is cut off, and so draws nothing in OpenDSS.</summary>
    private int? BusOf(DssElement element, Extent extent)
    {
        string name = DssTerminal.Of(element).Bus;
        if (supplied is null || name.Length == 0 || supplied.Contains(buses.Find(name)))
            return buses.At(element, name);
        draft.LeaveOut(name, extent, "what no closed branch joins to a source is left out, as in OpenDSS, at buses");
        return null;
    }

    private int? Add(DssElement element, (double Kw, double Kvar) power)
    {
        if (BusOf(element, Extent.Generator(power.Kw)) is not { } bus)
            return null;
        ExistingGenerator unit =
            new(bus, power.Kw, power.Kvar, element.Kind == "storage" ? null : profiles.Of(element, power.Kw, power.Kvar));
        draft.Generators.Add(
            (draft.HasPhases ? unit with { Wiring = Wire(element, DssLaws.OfUnit(element)) } : unit, element.Origin));
        return bus;
    }

    private LoadWiring Wire(DssElement element, VoltageLaw law)
    {
        if (element.Last("kv") is { } rated && rated.Number() is < 1e-6 or > 1e6)
            rated.Refuse("is no rated voltage", "Give it in kV");
        laws.Add(law);
        Leg[] legs = DssTerminal.Of(element).Legs(element.Phases, element.IsDelta);
        return new(legs, RatedKv(element), laws.TryGetValue(law, out VoltageLaw? shared) ? shared : law);
    }

    /// <summary>Across a leg. OpenDSS does not work it out anew when a generator or storage is given its phases.</summary>
    private double RatedKv(DssElement element)
    {
        if ((element.Kind is "load"
            or "pvsystem" ? element.Last("kv", "conn", "phases") : element.Last("kv", "conn")) is not { } last)
            return UsualLegKv;
        int phases = element.Settings.Reverse().SkipWhile(setting => !ReferenceEquals(setting, last))
            .FirstOrDefault(setting => setting.Name == "phases")?.Whole(1, DssElement.MaxPhases) ?? 3;
        if (phases > 1 != element.Phases > 1)
            draft.Assume(
                element.FullName, "a kV that comes before phases=1 is taken between phases, as in OpenDSS", "Put phases first");
        return DssTerminal.LegKv(element.Number("kv", 12.47), phases, element.IsDelta && element.Phases == phases);
    }

    private void EarthNeutral(DssElement element, Load load)
    {
        if (element.IsDelta || load.Wiring!.Legs[0].To is not (> 0 and var neutral)
            || DssCoils.NeutralOhm(element.Number("rneut", -1), element.Number("xneut", 0)) is not { } ohm
            || !double.IsFinite(ohm.Norm()))
            return;
        draft.Shunts.Add((new Shunt($"load:{element.Name}", load.Bus, [new(neutral)], [ohm.Inverse()], 1), element.Origin));
        draft.Assume(
            element.Name, "rneut and xneut earth the neutrals of these loads, though OpenDSS's own iterations cancel them",
            "To agree with it, earth each by a reactor");
    }

    /// <summary>Whether no multiplier bears on its reactive power.</summary>
    private bool HasFixedKvar(DssElement element)
    {
        bool isFixed = draft.HasPhases && (element.Kind, DssLaws.ModelOf(element)) is ("load", 6 or 7) or ("generator", 4 or 5);
        if (isFixed)
            draft.Assume(
                element.FullName, "the fixed reactive power of these follows their profile, where OpenDSS would hold it");
        return isFixed;
    }

    private double Growth() => draft.HasPhases && circuit.Options.GetValueOrDefault("year")?.Whole(0, MaxYear) is > 1 and int year
        ? Powers.Raise(1 + ((circuit.Option("%growth") ?? 2.5) / 100), year - 1)
        : 1;

    private double Multiplier(DssElement element, string option) =>
        element.Word("status") is ['f' or 'e', ..] ? 1 : circuit.Option(option) ?? 1;
}
