using System.Numerics;
using System.Text.RegularExpressions;
using Headroom.Formats.Inputs;
using Headroom.Formats.Networks.Checking;
using Headroom.Grid.Networks;
using Headroom.Model.Wording;

namespace Headroom.Formats.Networks.OpenDss;

/// <summary>Reads the balanced circuit that an OpenDSS script leaves at its end, by its positive sequence.</summary>
internal sealed partial class OpenDssReader(DssCircuit circuit, NetworkDraft draft)
{
    private readonly DssBuses buses = new(circuit, draft);
    private readonly DssLimits limits = new(circuit, draft);
    private readonly double frequencyHz = circuit.FrequencyHz;

    public static bool Recognises(string text) => Signature().IsMatch(text);

    public static void Read(IInputFiles files, NetworkDraft draft) =>
        new OpenDssReader(new DssScript(files, draft).Run(), draft).Read();

    [GeneratedRegex(
        @"^[ \t]*(new[ \t]+(object[ \t]*=[ \t]*)?[""']?\w+\.|(redirect|compile)[ \t]+\S)",
        RegexOptions.Multiline | RegexOptions.IgnoreCase)]
    private static partial Regex Signature();

    private static string? Terminal(DssElement element, string property) => element.Last(property)?.Value;

    private static bool IsSeries(DssElement element) =>
        element.Kind is "line" or "transformer"
        || (
            element.Kind is "reactor" or "capacitor"
            && Terminal(element, "bus2")?.Split('.') is [string second, ..] and not [_, "0", ..]
            && !second.Equals(Terminal(element, "bus1")?.Split('.')[0], StringComparison.OrdinalIgnoreCase));

    /// <summary>As far as it says so itself: what is left out is not worked out.</summary>
    private static Extent ExtentOf(DssElement element)
    {
        double Given(params string[] properties) => DssSyntax.Number(element.Last(properties)?.Value ?? "") ?? 0;
        return element.Kind switch
        {
            "load" => Extent.Load(Given("kw", "kva")),
            "generator" or "pvsystem" => Extent.Generator(Given("kw", "pmpp")),
            "storage" => new Extent("storage unit", Given("kwrated"), "kW"),
            "capacitor" or "reactor" => Extent.Shunt(Given("kvar")),
            _ => new Extent(element.Kind),
        };
    }

    private void Read()
    {
        if (!circuit.All("vsource").Any())
            draft.Refuse(
                new Origin(draft.File, ""), "the script defines no circuit", "Give the master file, which has 'New Circuit'");
        if (buses.IsPerPhase)
            draft.Assumptions.Add(
                new Fault(
                    draft.File,
                    "",
                    "the circuit has one phase, so powers are per phase, and amperes are those of the phase over √3",
                    ""));
        (DssElement Element, int Bus)[] sources =
        [
            .. circuit.All("vsource").Where(IsConnected)
                .Select(source => (source, buses.At(source, Terminal(source, "bus1") ?? "sourcebus"))),
        ];
        ReadBranches(sources.Select(source => (source.Bus, source.Element.Number("basekv", 115))));
        foreach ((DssElement source, int bus) in sources)
            ReadSource(source, bus);

        DssPowers powers = new(circuit, buses, draft);
        foreach (DssElement element in circuit.Elements.Where(element =>
                element.Kind != "vsource" && !IsSeries(element) && IsConnected(element)))
        {
            Action<DssElement> read = element.Kind switch
            {
                "load" => powers.ReadLoad,
                "generator" => powers.ReadGenerator,
                "pvsystem" => powers.ReadPvSystem,
                "capacitor" or "reactor" => ReadShunt,
                _ => ReadOther,
            };
            read(element);
        }
        powers.RefuseUnbalancedLoads();
        limits.SetBands(buses);
        NameUnapplied();
    }

    private void NameUnapplied()
    {
        string[] applied = ["loadmult", "genmult", "voltagebases", "defaultbasefrequency", "normvminpu", "normvmaxpu"];
        foreach (DssSetting option in circuit.Options.Values.ExceptBy(applied, option => option.Name))
            draft.Assume($"{option.Name}={option.Value}", "these options are not applied");
        IEnumerable<string> unapplied =
            from element in circuit.Elements
            from property in DssClasses.Unapplied.GetValueOrDefault(element.Kind) ?? []
            where element.Last(property) is { } setting
                && !(property is "basefreq" or "frequency" && DssSyntax.Number(setting.Value) == frequencyHz)
            select $"{element.Kind}.{property}";
        foreach ((string property, int count) in unapplied.CountBy(property => property))
            draft.Assume($"{property} ({Words.Count(count, "element")})", "these properties are not applied");
    }

    private bool IsConnected(DssElement element)
    {
        bool connected = element.IsEnabled && !element.Open[0];
        if (!connected)
            draft.LeaveOut(element.FullName, ExtentOf(element), "elements that are disabled or open are left out");
        return connected;
    }

    private void ReadBranches(IEnumerable<(int Bus, double Kv)> sources)
    {
        foreach (DssElement control in circuit.All("swtcontrol"))
        {
            if (control.Last("switchedobj") is { } target && circuit.Find(target.Value, target.Origin) is { } switched)
                switched.Switched[control.Number("switchedterm", 1) == 2 ? 1 : 0] = true;
        }
        DssElement[] series = [.. circuit.Elements.Where(IsSeries)];
        bool marksSwitches = series.Any(element => element.Switched.Contains(true) || element.Last("switch")?.IsYes == true);
        bool namesClash = series.DistinctBy(element => element.Name.ToLowerInvariant()).Count() < series.Length;
        List<(Branch Branch, DssTransformer? Transformer, DssElement Element)> branches = [];
        foreach (DssElement element in series)
        {
            DssTransformer? transformer = element.Kind == "transformer" ? new(element) : null;
            DssLine? line = element.Kind == "line" ? DssLine.Of(element, frequencyHz) : null;
            string?[] terminals = transformer?.Terminals ?? [Terminal(element, "bus1"), Terminal(element, "bus2")];
            if (transformer is { Windings: not 2 })
                draft.Refuse(
                    element.Origin,
                    $"{element.FullName} has {transformer.Windings} windings, which is not modelled",
                    "Replace it by transformers of two");
            else if (buses.IsBalanced(element, transformer?.Phases ?? line?.Phases ?? element.Number("phases", 3), terminals))
            {
                // A script without any switch has no other way to show an open tie.
                bool isSwitch = line?.IsSwitch == true || element.Switched.Contains(true);
                bool inService = element.IsEnabled || isSwitch || !marksSwitches;
                Branch branch = Ends(element, namesClash, terminals, isSwitch || (line is not null && !marksSwitches), inService);
                branch = transformer is not null ? branch : line is not null ? Line(branch, line) : InSeries(element, branch);
                branches.Add((limits.WithFuses(branch, element), transformer, element));
            }
        }

        buses.SetVoltages(
            sources.Concat(
                branches
                    .Where(each => each.Transformer is not null)
                    .SelectMany(each =>
                        new[]
                        {
                            (each.Branch.To, each.Transformer!.Nameplate.ToKv),
                            (each.Branch.From, each.Transformer.Nameplate.FromKv),
                        })),
            branches.Where(each => each.Transformer is null).Select(each => each.Branch));
        ILookup<string, DssElement> regulators = circuit.All("regcontrol")
            .ToLookup(control => DssLimits.Target(control, "transformer"), StringComparer.OrdinalIgnoreCase);
        foreach ((Branch branch, DssTransformer? transformer, DssElement element) in branches)
        {
            Branch filled = transformer?.Fill(branch, regulators[element.Name].FirstOrDefault(), draft, element.Origin) ?? branch;
            draft.Branches.Add((buses.IsPerPhase ? PerPhase(filled) : filled, element.Origin));
        }
    }

    /// <summary>
    /// Amperes that the script gives are those of its one phase. A transformer's come from its kVA, and fit already.
    /// </summary>
    private static Branch PerPhase(Branch branch) => branch with
    {
        MaxA = branch.IsTransformer ? branch.MaxA : branch.MaxA / Math.Sqrt(3),
        FromSwitchA = branch.FromSwitchA / Math.Sqrt(3),
        ToSwitchA = branch.ToSwitchA / Math.Sqrt(3),
    };

    private Branch Ends(DssElement element, bool namesClash, string?[] terminals, bool switchable, bool inService)
    {
        bool closed = element.IsEnabled && !element.Open.Contains(true);
        bool[] cut = closed ? element.Switched : element.IsEnabled ? element.Open : [true, true];
        string id = namesClash ? $"{(element.Kind == "transformer" ? "trafo" : element.Kind)}:{element.Name}" : element.Name;
        if (!inService)
            draft.LeaveOut(id, new Extent(element.Kind), "branches that are disabled, and are no switch, stay open");
        return new Branch(id, buses.At(element, terminals[0]), buses.At(element, terminals[1]), 0, 0, closed)
        {
            InService = inService,
            Switchable = inService && (switchable || !closed),
            OpensAt = cut[0] == cut[1] ? BranchEnds.Both : cut[0] ? BranchEnds.From : BranchEnds.To,
        };
    }

    private Branch Line(Branch branch, DssLine line)
    {
        if (line.IsUneven)
            draft.Assume(branch.Id, "unbalanced lines are taken as transposed");
        if (branch is { InService: true, Switchable: false })
            draft.Assume(
                branch.Id,
                "lines without a switch cannot be switched",
                "To change that, convert the network and edit its column switchable");
        Branch filled = line.Fill(branch, frequencyHz);
        if (filled.MaxA is null && !line.IsSwitch)
            draft.LeaveOut(
                branch.Id, new Extent("line", filled.LengthKm ?? 0, "km"),
                "lines that give no normamps have no rating, where OpenDSS would assume 400 A");
        return filled;
    }

    private Branch InSeries(DssElement element, Branch branch)
    {
        Complex ohm = 1 / Siemens(element);
        double? amperes = element.Last("normamps")?.Number();
        return branch with { ROhm = ohm.Real, XOhm = ohm.Imaginary, MaxA = amperes is 0 ? null : amperes };
    }

    private void ReadShunt(DssElement element)
    {
        if (!buses.IsBalanced(element, element.Number("phases", 3), Terminal(element, "bus1")))
            return;
        int bus = buses.At(element, Terminal(element, "bus1"));
        bool byOhms = element.Last("kvar", "cuf", "x", "z", "z1", "lmh") is { Name: not "kvar" };
        double inDelta = byOhms && element.Last("conn")?.Value.ToLowerInvariant() is ['d', ..] or "ll" ? 3 : 1;
        Complex kva = 1000 * draft.Kv(bus) * draft.Kv(bus) * inDelta * Siemens(element);
        draft.AddShunt(bus, kva.Real, kva.Imaginary);
    }

    /// <summary>The admittance of one phase of a capacitor or reactor.</summary>
    private Complex Siemens(DssElement element)
    {
        if (element.Last("cmatrix", "rmatrix", "xmatrix", "rp", "harm", "xl") is { } odd
            && odd.Numbers().Any(value => value != 0))
            return odd.Refuse($"of {element.FullName} is not read", "Give its kvar and kV");
        double kv = element.Number("kv", 12.47), perKvar = 1 / (1000 * kv * kv), radians = 2 * Math.PI * frequencyHz;
        DssSetting? size = element.Last("kvar", "cuf", "x", "z", "z1", "lmh");
        if (element.Kind == "reactor")
        {
            return 1 / (size?.Name switch
            {
                "z" or "z1" =>
                    size.Numbers() is [double r, double x] ? new Complex(r, x) : size.Refuse("is not a pair", "Give [R, X]"),
                "x" => new Complex(element.Number("r", 0), size.Number()),
                "lmh" => new Complex(element.Number("r", 0), radians * size.Number() / 1000),
                _ => new Complex(element.Number("r", 0), 1 / (perKvar * element.Number("kvar", 100))),
            });
        }
        // One kvar for several steps is their total.
        double steps = element.Number("numsteps", 1);
        double[] sizes = size?.Numbers() ?? [1200], states = element.Last("states")?.Numbers() ?? [];
        double on = sizes is [double one]
            ? one * (steps - states.Count(state => state == 0)) / (size?.Name == "cuf" ? 1 : steps)
            : sizes.Where((_, step) => step >= states.Length || states[step] != 0).Sum();
        return new Complex(0, on * (size?.Name == "cuf" ? 1e-6 * radians : perKvar));
    }

    private void ReadSource(DssElement element, int bus)
    {
        buses.IsBalanced(element, element.Number("phases", 3), Terminal(element, "bus1"));
        if (Terminal(element, "bus2") is { } second && !second.EndsWith(".0", StringComparison.Ordinal))
            draft.Refuse(
                element.Origin, $"{element.FullName} is in series between two buses, which is not modelled", "Remove its bus2");
        double kv = element.Number("basekv", 115), xr = element.Number("x1r1", 4);
        Complex Behind(double mva) => new Complex(1, xr) * kv * kv / mva / Math.Sqrt(1 + (xr * xr));
        DssSetting? strength = element.Last("mvasc3", "isc3", "r1", "x1", "z1", "puz1");
        Complex ohm = strength?.Name switch
        {
            "isc3" => Behind(Math.Sqrt(3) * kv * strength.Number() / 1000),
            "r1" or "x1" => new Complex(element.Number("r1", 1.65), element.Number("x1", 6.6)),
            "z1" or "puz1" =>
                (strength.Numbers() is [double r, double x] ? new Complex(r, x) : strength.Refuse("is not a pair", "Give [R, X]"))
                * (strength.Name == "z1" ? 1 : kv * kv / element.Number("basemva", 100)),
            _ => Behind(element.Number("mvasc3", 2000)),
        };
        Source source = new(bus, element.Number("pu", 1) * kv / draft.Kv(bus), ohm.Real, ohm.Imaginary);
        draft.Sources.Add(
            (element.Last("model")?.Value is ['i' or 'I', ..] ? source with { ROhm = 0, XOhm = 0 } : source, element.Origin));
    }

    private void ReadOther(DssElement element)
    {
        if (DssClasses.Controls.Contains(element.Kind))
            draft.LeaveOut(
                element.FullName, ExtentOf(element),
                "controls and protection do not act, so taps, steps and switches stay as the script sets them");
        else if (element.Kind == "storage")
            draft.LeaveOut(element.FullName, ExtentOf(element), "storage is taken as idle");
        else if (!DssClasses.Passive.Contains(element.Kind) && !DssClasses.Properties.ContainsKey(element.Kind))
            draft.Refuse(
                element.Origin,
                $"{element.FullName} is of a class that Headroom does not model",
                "Remove or disable it, or replace it by a load or generator");
    }
}
