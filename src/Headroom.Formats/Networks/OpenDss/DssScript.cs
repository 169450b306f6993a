using System.Text.RegularExpressions;
using Headroom.Formats.Inputs;
using Headroom.Formats.Networks.Checking;
using Headroom.Formats.Tables;

namespace Headroom.Formats.Networks.OpenDss;

/// <summary>Runs a script's commands that build a circuit, passes over those that solve or report, and refuses others.</summary>
internal sealed class DssScript(IInputFiles files, NetworkDraft draft)
{
    private const int MaxRedirects = 32;

    /// <summary>In OpenDSS's order, for abbreviations.</summary>
    private static readonly string[] Commands = (
        "new edit more m ~ select save show solve enable disable plot reset compile set dump open close redirect help quit ? next panel sample "
        + "clear about calcvoltagebases setkvbase buildy get init export fileedit voltages currents powers seqvoltages seqcurrents seqpowers "
        + "losses phaselosses cktlosses formedit totals classes userclasses zsc zsc10 zscrefresh ysc puvoltages varvalues varnames buscoords "
        + "makebuslist interpolate rotate vdiff summary di_plot yearlycurves visualize closedi addbusmarker uuids guids setbusxy latlongcoords "
        + "batchedit reprocessbuses clearbusmarkers relcalc var cleanup calcincmatrix calcincmatrix_o calclaplacian giscoords clearall"
    ).Split(' ');

    /// <summary>Those that are read, and then those that would change the power flow.</summary>
    private static readonly string[] Options =
    [
        "loadmult", "genmult", "voltagebases", "defaultbasefrequency", "normvminpu", "normvmaxpu", "loadmodel", "year",
        "frequency", "basefrequency", "allocationfactors", "cfactors", "cktmodel", "emergvminpu", "emergvmaxpu", "%normal",
        "%growth", "defaultdaily", "defaultyearly", "seasonrating",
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
            texts[path] = text = TextFile.Decode(files.Read(path) ?? [], path, draft.Assumptions).ReplaceLineEndings("\n");
            workLeft += 100L * text.Length;
        }
        Spend(1 + text.Length, new Origin(path, ""));
        return text.Split('\n').Select((line, index) => (line.Trim(), new Origin(path, $"line {index + 1}")));
    }

    private List<(string? Name, string Value)> Parameters(string line, Origin origin)
    {
        List<(string? Name, string Value)> parameters =
            [.. DssSyntax.Parameters(line).Select(each => (each.Name, variables.GetValueOrDefault(each.Value, each.Value)))];
        Spend(parameters.Sum(each => (long)each.Value.Length), origin);
        return parameters;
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
                RunFile(
                    Locate(first, origin)
                        ?? throw new InputException(
                            [origin.Fault($"there is no file '{first}'", "Put it where the script says")]),
                    origin);
                break;
            case "set" or "solve":
                SetOptions(parameters, origin);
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
        if (terminalAndConductor is not ([] or ["1" or "2"] or ["1" or "2", "0"]))
            draft.Refuse(
                origin,
                "only all conductors of terminal 1 or 2 can be switched together",
                "Headroom models balanced networks: name the terminal alone");
        else if (element is not null)
            element.Open[terminalAndConductor is ["2", ..] ? 1 : 0] = open;
    }

    private void SetOptions(List<(string? Name, string Value)> parameters, Origin origin)
    {
        foreach ((string? name, string value) in parameters)
        {
            if (name?.Length > 3 && Options.ElementAtOrDefault(DssSyntax.Match(name, Options)) is { } option)
                circuit.Options[option] = new DssSetting(option, value, origin, draft);
        }
    }

    private void ReadPositions(string name, bool latitudeFirst, Origin origin)
    {
        if (Locate(name, origin) is not { } path)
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

    /// <summary>Scripts come from Windows, so the case of a file's name may be wrong, and its extension left out.</summary>
    private string? Locate(string name, Origin origin)
    {
        string path = InputPath.Beside(origin.File, name);
        if (files.Read(path) is not null)
            return path;
        (string folder, string wanted) = InputPath.Split(path);
        string? found = files.List(folder)?.FirstOrDefault(each =>
            each.Equals(wanted, StringComparison.OrdinalIgnoreCase)
                || each.Equals($"{wanted}.dss", StringComparison.OrdinalIgnoreCase));
        return found is null ? null : InputPath.Beside(path, found);
    }
}
