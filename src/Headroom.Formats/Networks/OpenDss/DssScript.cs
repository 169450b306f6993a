using System.Text.RegularExpressions;
using Headroom.Formats.Inputs;
using Headroom.Formats.Networks.Checking;

namespace Headroom.Formats.Networks.OpenDss;

/// <summary>Runs a script's commands that build a circuit, passes over those that solve or report, and refuses others.</summary>
internal sealed partial class DssScript(DssFiles files, NetworkDraft draft)
{
    private const int MaxRedirects = 32;

    /// <summary>In OpenDSS's order, for abbreviations.</summary>
    private static readonly string[] Commands = (
        "new edit more m ~ select save show solve enable disable plot reset compile set dump open close redirect help quit "
        + "? next panel sample clear about calcvoltagebases setkvbase buildy get init export fileedit voltages currents "
        + "powers seqvoltages seqcurrents seqpowers losses phaselosses cktlosses formedit totals classes userclasses zsc "
        + "zsc10 zscrefresh ysc puvoltages varvalues varnames buscoords makebuslist interpolate rotate vdiff summary di_plot "
        + "yearlycurves visualize closedi addbusmarker uuids guids setbusxy latlongcoords batchedit reprocessbuses "
        + "clearbusmarkers relcalc var cleanup calcincmatrix calcincmatrix_o calclaplacian giscoords clearall cd comparecases "
        + "updatestorage nodediff variable nodelist exportoverloads exportvviolations zsc012 allpceatbus allpdeatbus "
        + "totalpowers wait"
    ).Split(' ');

    /// <summary>Those that are read, or would change the power flow. An abbreviation means the first that fits.</summary>
    private static readonly string[] Options =
    [
        "loadmodel", "loadmult", "genmult", "voltagebases", "defaultbasefrequency", "normvminpu", "normvmaxpu", "year",
        "frequency", "basefrequency", "allocationfactors", "cfactors", "cktmodel", "emergvminpu", "emergvmaxpu", "%normal",
        "%growth", "defaultdaily", "defaultyearly", "seasonrating", "controlmode", "earthmodel", "longlinecorrection",
        "datapath", "mode",
    ];

    private readonly DssCircuit circuit = new(draft);
    private readonly Dictionary<string, string> texts = [];
    private readonly Dictionary<string, string> variables = new(StringComparer.OrdinalIgnoreCase);
    private readonly Stack<string> running = [];
    private DssElement? active;

    /// <summary>Redirects, copies and batch edits multiply work, so it is bounded by the size of the files.</summary>
    private long workLeft = 1_000_000;

    public DssCircuit Run()
    {
        RunFile(draft.File, new Origin(draft.File, ""));
        return circuit;
    }

    [GeneratedRegex(@"(?<![^\s,|(])@[^\s,|.^)]+")]
    private static partial Regex Variable();

    private void RunFile(string path, Origin caller)
    {
        if (running.Contains(path) || running.Count == MaxRedirects)
            throw new InputException(
                [caller.Fault($"redirects form a circle, or nest more than {MaxRedirects} deep", "Remove this one")]);
        running.Push(path);
        bool inComment = false;
        foreach ((string line, Origin origin) in Lines(path))
        {
            if (inComment || line.StartsWith("/*", StringComparison.Ordinal))
                inComment = !line.Contains("*/");
            else
                Execute(Parameters(line.StartsWith('~') ? $"~ {line[1..]}" : line, origin), origin);
        }
        running.Pop();
    }

    private IEnumerable<(string Line, Origin Origin)> Lines(string path)
    {
        if (!texts.TryGetValue(path, out string? text))
        {
            texts[path] = text = files.Text(path, draft.Assumptions);
            workLeft += 100L * text.Length;
        }
        Spend(1 + text.Length, new Origin(path, ""));
        return text.Split('\n').Select((line, index) => (line.Trim(), new Origin(path, $"line {index + 1}")));
    }

    private List<(string? Name, string Value)> Parameters(string line, Origin origin)
    {
        string ValueOf(Match variable)
        {
            string value = variables.GetValueOrDefault(variable.Value, variable.Value);
            Spend(value.Length, origin);
            return value;
        }

        Spend(line.Length, origin);
        List<(string? Name, string Value)> parameters = DssSyntax.Parameters(line);
        return variables.Count == 0
            ? parameters
            : parameters.ConvertAll(each => (each.Name, Variable().Replace(each.Value, ValueOf)));
    }

    private void Spend(long work, Origin origin)
    {
        if ((workLeft -= work) < 0)
            throw new InputException(
                [
                    origin.Fault(
                        "the script asks for far more work than its files hold", "Write the circuit out with 'save circuit'"),
                ]);
    }

    private void Execute(List<(string? Name, string Value)> line, Origin origin)
    {
        if (line is [({ } path, string value), ..])
        {
            // Line.L1.length=2 edits that line, and a bare length=2 the last element.
            int dot = path.LastIndexOf('.');
            Edit(dot < 0 ? active : circuit.Find(path[..dot], origin), [(path[(dot + 1)..], value), .. line.Skip(1)], origin);
        }
        else if (line.Count > 0)
        {
            Execute(line[0].Value, line.ElementAtOrDefault(1).Value ?? "", line[1..], origin);
        }
    }

    private void Execute(string word, string first, List<(string? Name, string Value)> parameters, Origin origin)
    {
        string? command = Commands.ElementAtOrDefault(DssSyntax.Match(word, Commands));
        switch (command)
        {
            case "new":
                Edit(circuit.New(first, origin), parameters.Skip(1), origin);
                break;
            case "edit" or "select":
                Edit(circuit.Find(first, origin), command == "edit" ? parameters.Skip(1) : [], origin);
                break;
            case "more" or "m" or "~":
                if (active is null && !draft.HasFaults)
                    draft.Refuse(origin, "there is no element to continue", "Start with 'new' or 'edit'");
                Edit(active, parameters, origin);
                break;
            case "enable" or "disable":
                foreach (DssElement? element in first.EndsWith(".*", StringComparison.Ordinal)
                    ? Matching($"{first[..^1]}.*", origin)
                    : [circuit.Find(first, origin)])
                    Edit(element, [("enabled", command == "enable" ? "yes" : "no")], origin);
                break;
            case "batchedit":
                foreach (DssElement? element in Matching(first, origin))
                    Edit(element, parameters.Skip(1), origin);
                break;
            case "open" or "close":
                Switch(
                    circuit.Find(first, origin), [.. parameters.Skip(1).Select(each => each.Value)], command == "open", origin);
                break;
            case "redirect" or "compile":
                string path = files.Locate(first, origin) ?? throw DssFiles.Missing(first, origin);
                RunFile(path, origin);
                if (command == "compile")
                    files.Enter(InputPath.Split(path).Folder);
                break;
            case "set" or "solve":
                SetOptions(parameters, origin);
                circuit.HasSolvedWithControls |= command == "solve" && circuit.ControlsAct;
                break;
            case "cd":
                files.Enter(InputPath.Beside(origin.File, first));
                break;
            case "setkvbase" when parameters is [_, (var unit, string kv), ..]:
                circuit.OwnBases[first] = new DssSetting(unit?.ToLowerInvariant() ?? "kvll", kv, origin, draft);
                break;
            case "buscoords" or "latlongcoords":
                ReadPositions(first, latitudeFirst: command == "latlongcoords", origin);
                break;
            case "setbusxy":
                Place(parameters, latitudeFirst: false);
                break;
            case "var":
                parameters.ForEach(variable => variables[variable.Name ?? "@"] = variable.Value);
                break;
            case "clear" or "clearall":
                circuit.Clear();
                active = null;
                break;
            case null:
                draft.Refuse(
                    origin,
                    $"the command '{word}' is not one that Headroom follows",
                    "Remove it, or run the script and write it out with 'save circuit'");
                break;
        }
    }

    private void Edit(DssElement? element, IEnumerable<(string? Name, string Value)> parameters, Origin origin)
    {
        active = element;
        if (element is not null)
            Spend(circuit.Edit(element, parameters, origin), origin);
    }

    private DssElement?[] Matching(string classAndPattern, Origin origin)
    {
        string[] parts = classAndPattern.Split('.', 2);
        Spend(circuit.Elements.Count(), origin);
        try
        {
            Regex pattern = new(parts[^1], RegexOptions.IgnoreCase | RegexOptions.NonBacktracking);
            return [.. circuit.All(parts[0].ToLowerInvariant()).Where(element => pattern.IsMatch(element.Name))];
        }
        catch (Exception exception) when (exception is ArgumentException or NotSupportedException)
        {
            draft.Refuse(origin, $"'{parts[^1]}' is not a pattern that Headroom can match", "Write it as in Load..*");
            return [];
        }
    }

    private void Switch(DssElement? element, string[] terminalAndConductor, bool open, Origin origin)
    {
        int At(int position, string name, int most) => terminalAndConductor.Length > position
            ? new DssSetting(name, terminalAndConductor[position], origin, draft).Whole(0, most)
            : 0;
        element?.Switch(
            Math.Max(0, At(0, "terminal", DssElement.MaxTerminals) - 1), At(1, "conductor", DssElement.MaxPhases), open);
    }

    private void SetOptions(List<(string? Name, string Value)> parameters, Origin origin)
    {
        foreach ((string? name, string value) in parameters)
        {
            string? option = name?.Length > 3 ? Options.ElementAtOrDefault(DssSyntax.Match(name, Options)) : null;
            if (option == "datapath")
                files.Enter(InputPath.Beside(origin.File, value));
            else if (option is not null)
                Spend(circuit.SetOption(new DssSetting(option, value, origin, draft)), origin);
        }
    }

    private void ReadPositions(string name, bool latitudeFirst, Origin origin)
    {
        if (files.Locate(name, origin) is not { } path)
        {
            draft.Assumptions.Add(origin.Fault($"there is no file '{name}', so buses have no coordinates from it", ""));
            return;
        }
        foreach ((string line, _) in Lines(path))
            Place(DssSyntax.Parameters(line), latitudeFirst);
    }

    private void Place(List<(string? Name, string Value)> parameters, bool latitudeFirst)
    {
        if (parameters is [(_, string bus), (_, string a), (_, string b), ..]
            && (DssSyntax.Number(a), DssSyntax.Number(b)) is ({ } x, { } y))
            circuit.Positions[bus] = latitudeFirst ? (y, x) : (x, y);
    }
}
