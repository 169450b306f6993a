using Headroom.Formats.Networks.Checking;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Networks.OpenDss;

/// <summary>The loads, generators and PV systems of a circuit, at the power that they have in a snapshot.</summary>
internal sealed class DssPowers(DssCircuit circuit, DssBuses buses, NetworkDraft draft)
{
    private readonly List<(DssElement Element, int Bus, string Phase, double Kw, double Kvar)> singlePhaseLoads = [];

    public void ReadLoad(DssElement element)
    {
        string? terminal = element.Last("bus1")?.Value;
        int bus = buses.At(element, terminal);
        (double kw, double kvar) = LoadPower(element);
        double phases = element.Number("phases", 3), scale = Multiplier(element, "loadmult");
        string nodes = string.Concat(
            (terminal ?? "").Split('.').Skip(1).Where(node => node is "1" or "2" or "3").Order().DefaultIfEmpty("1"));
        bool isSingle = phases == 1 && !buses.IsPerPhase, toNeutral = isSingle && nodes.Length == 1;
        if (isSingle)
            singlePhaseLoads.Add((element, bus, nodes, kw, kvar));
        else if (!buses.IsBalanced(element, phases, terminal))
            return;
        if (Response(element) is { } response)
            draft.LoadResponses[draft.Loads.Count] = response with
            {
                RatedPu = element.Number("kv", 12.47) * (toNeutral ? Math.Sqrt(3) : 1) / draft.Kv(bus),
            };
        draft.Loads.Add((new Load(bus, scale * kw, scale * kvar, Profile(element) ?? Load.DefaultProfile), element.Origin));
    }

    /// <summary>Single-phase loads are balanced where a bus has the same on each phase, or between each two.</summary>
    public void RefuseUnbalancedLoads()
    {
        foreach (var onBus in singlePhaseLoads.GroupBy(load => (load.Bus, load.Phase.Length)))
        {
            (double, double)[] totals =
            [
                .. onBus.GroupBy(load => load.Phase).Select(phase => (phase.Sum(load => load.Kw), phase.Sum(load => load.Kvar))),
            ];
            foreach (var load in onBus.Where(_ => totals.Length != 3 || totals.Distinct().Count() > 1))
                buses.IsBalanced(load.Element, phases: 1);
        }
    }

    public void ReadGenerator(DssElement element)
    {
        (double kw, double kvar, double pf) = (1000, 60, 0.88);
        foreach (DssSetting setting in element.Settings.Where(setting => setting.Name is "kw" or "pf" or "kvar"))
        {
            kw = setting.Name == "kw" ? setting.Number() : kw;
            pf = setting.Name == "pf" ? setting.Number() : pf;
            kvar = setting.Name == "kvar" ? setting.Number() : Kvar(kw, pf);
            pf = setting.Name == "kvar" ? PowerFactor(kw, kvar) : pf;
        }
        double model = element.Number("model", 1), scale = Multiplier(element, "genmult");
        if (Add(element, scale * kw, scale * kvar) is not { } bus)
            return;
        double ratedPu = element.Number("kv", 12.47) / draft.Kv(bus);
        if (model == 2)
        {
            draft.GeneratorResponses[draft.Generators.Count - 1] = VoltageResponse.ConstantImpedance with { RatedPu = ratedPu };
        }
        else if (model == 3)
        {
            draft.VoltageControls.Add(
                new VoltageControl(draft.Generators.Count - 1, element.FullName, element.Number("vpu", 1) * ratedPu)
                {
                    MinKvar = element.Number("minkvar", -2 * Math.Abs(kvar)),
                    MaxKvar = element.Number("maxkvar", 2 * Math.Abs(kvar)),
                });
        }
        else if (model is not (1 or 4 or 7))
        {
            draft.Assume(element.FullName, "the model of these elements is replaced by constant power");
        }
    }

    public void ReadPvSystem(DssElement element)
    {
        double peakKw = element.Number("pmpp", 500), kva = element.Number("kva", 500);
        double kw = Math.Min(kva, peakKw * Math.Min(element.Number("irradiance", 1), element.Number("%pmpp", 100) / 100));
        double kvar = element.Last("pf", "kvar") is { Name: "kvar" } given ? given.Number() : Kvar(kw, element.Number("pf", 1));
        if (element.Last("effcurve", "p-tcurve") is not null)
            draft.Assume(element.FullName, "the efficiency and temperature curves of these PV systems are not applied");
        // Unless told otherwise, the inverter gives up active power to stay within its rating.
        kvar = Math.Max(-kva, Math.Min(kva, kvar));
        if (element.Last("wattpriority")?.IsYes == true)
            kvar = Math.CopySign(Math.Min(Math.Abs(kvar), Math.Sqrt((kva * kva) - (kw * kw))), kvar);
        Add(element, Math.Min(kw, Math.Sqrt((kva * kva) - (kvar * kvar))), kvar);
    }

    private static double Kvar(double kw, double pf) => kw * Math.Sqrt(1 - (pf * pf)) / pf;

    private static double PowerFactor(double kw, double kvar) =>
        kw == 0 ? 1 : Math.CopySign(kw / Math.Sqrt((kw * kw) + (kvar * kvar)), kw * kvar);

    private int? Add(DssElement element, double kw, double kvar)
    {
        string? terminal = element.Last("bus1")?.Value;
        if (!buses.IsBalanced(element, element.Number("phases", 3), terminal))
            return null;
        int bus = buses.At(element, terminal);
        draft.Generators.Add((new ExistingGenerator(bus, kw, kvar, Profile(element)), element.Origin));
        return bus;
    }

    /// <summary>Whichever of kW, kvar, kVA, xfkVA and kWh comes last in a command decides how the others count.</summary>
    private (double Kw, double Kvar) LoadPower(DssElement element)
    {
        Dictionary<string, double> given = new()
        {
            ["kw"] = 10,
            ["kvar"] = 0,
            ["pf"] = 0.88,
            ["kva"] = 0,
            ["xfkva"] = 0,
            ["allocationfactor"] = 0.5,
            ["kwh"] = 0,
            ["kwhdays"] = 30,
            ["cfactor"] = 4,
        };
        string decides = "kw";
        foreach (IGrouping<Origin, DssSetting> command in element.Settings.Where(setting => given.ContainsKey(setting.Name))
            .GroupBy(setting => setting.Origin))
        {
            foreach (DssSetting setting in command)
                (given[setting.Name], decides) = (setting.Number(), setting.Name == "pf" ? decides : setting.Name);
            if (decides == "kw" && command.Any(setting => setting.Name == "kvar"))
                draft.Assume(element.FullName, "a kvar that comes before kW has no effect, as in OpenDSS", "Put kvar last");
            given["kw"] = decides switch
            {
                "kva" => given["kva"] * Math.Abs(given["pf"]),
                "xfkva" or "allocationfactor" when given["xfkva"] > 0 =>
                    given["xfkva"] * given["allocationfactor"] * Math.Abs(given["pf"]),
                "kwh" or "kwhdays" or "cfactor" => given["kwh"] / (24 * given["kwhdays"]) * given["cfactor"],
                _ => given["kw"],
            };
            if (decides == "kvar")
                given["pf"] = PowerFactor(given["kw"], given["kvar"]);
            else
                given["kvar"] = Kvar(given["kw"], given["pf"]);
        }
        return (given["kw"], decides == "kvar" ? given["kvar"] : Kvar(given["kw"], given["pf"]));
    }

    private VoltageResponse? Response(DssElement load)
    {
        switch (load.Number("model", 1))
        {
            case 1 or 6:
                draft.Assume(
                    load.Name, "loads keep their power outside vminpu to vmaxpu, where OpenDSS would make them impedances");
                return null;
            case 2:
                return VoltageResponse.ConstantImpedance;
            case 3 or 7:
                return new VoltageResponse(0, 0, 1, 0);
            case 4 when load.Last("cvrwatts", "cvrvars") is null:
                return new VoltageResponse(0, 1, 1, 0);
            case 5:
                return VoltageResponse.ConstantCurrent;
            case 8 when load.Last("zipv")?.Numbers() is [double zp, double ip, _, double zq, double iq, _, ..]:
                return new VoltageResponse(zp, ip, zq, iq);
            default:
                draft.Assume(load.FullName, "the model of these elements is replaced by constant power");
                return null;
        }
    }

    private double Multiplier(DssElement element, string option) =>
        element.Last("status")?.Value is ['f' or 'F' or 'e' or 'E', ..]
            ? 1
            : circuit.Options.GetValueOrDefault(option)?.Number() ?? 1;

    private string? Profile(DssElement element)
    {
        if ((element.Last("yearly") ?? element.Last("daily"))?.Value.ToLowerInvariant() is not { } shape || shape == "none")
            return null;
        draft.Assume(
            element.FullName,
            "load shapes are not read, but their names, in lower case, are the profiles of these elements",
            "Give a study columns of those names");
        return shape;
    }
}
