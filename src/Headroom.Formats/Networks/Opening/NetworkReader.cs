using System.Text;
using System.Text.Json;
using System.Text.Unicode;
using Headroom.Formats.Inputs;
using Headroom.Formats.Networks.BuiltIn;
using Headroom.Formats.Networks.Checking;
using Headroom.Formats.Networks.Json;
using Headroom.Formats.Networks.Matpower;
using Headroom.Formats.Networks.OpenDss;
using Headroom.Formats.Networks.Pandapower;
using Headroom.Formats.Networks.PowerGridModel;
using Headroom.Formats.Networks.SimBench;
using Headroom.Formats.Networks.Tabular;
using Headroom.Formats.Tables;

namespace Headroom.Formats.Networks.Opening;

/// <summary>Opens a network in any format that we read. The content chooses the format, never the extension.</summary>
internal static class NetworkReader
{
    public const string UnknownFormat = "this is not a network in a format that Headroom reads";

    /// <param name="files">Where paths are looked up.</param>
    /// <param name="nameOrPath">A file, a folder of tables, or a built-in name; the user's own files come first.</param>
    /// <exception cref="InputException">With every fault that was found.</exception>
    public static NetworkFile Read(IInputFiles files, string nameOrPath)
    {
        string path = InputPath.Normalize(nameOrPath);
        if (files.Read(path) is { } content)
            return ReadFile(files, path, content);
        (string? builtIn, string credit) =
            BuiltInNetworks.All.FirstOrDefault(network => network.Name.Equals(nameOrPath, StringComparison.OrdinalIgnoreCase));
        if (files.List(path) is { } names && (builtIn is null || names.Any(NetworkTables.IsTableFile)))
            return ReadFolder(files, path);
        if (builtIn is not null)
            return ReadFolder(new BuiltInNetworks(), builtIn) with { Format = "built-in network", Credit = credit };
        string[] known = [.. BuiltInNetworks.All.Select(network => network.Name)];
        throw new InputException(
            nameOrPath,
            "",
            "there is no such file, folder or built-in network",
            $"The nearest built-in one is '{Nearest.To(nameOrPath, known)}', of {string.Join(", ", known)}");
    }

    private static NetworkFile ReadFolder(IInputFiles files, string folder)
    {
        string file = folder.Length > 0 ? folder : ".";
        string name = InputPath.Split(folder).Name is not ("" or "..") and var own ? own : "network";
        IReadOnlyList<string> names = files.List(folder) ?? [];
        bool hasTables = names.Any(NetworkTables.IsTableFile);
        if (!hasTables && names.Any(SimBenchTables.IsNodeFile))
            return Check(file, name, "SimBench folder", draft => new SimBenchReader(new(files, folder, draft), draft).Read());
        IEnumerable<string> suspects = hasTables ? names.Where(NetworkTables.IsTableFile) : names;
        try
        {
            return Check(
                file, name, "CSV folder", draft => new TabularReader(NetworkTables.InFolder(files, folder, draft), draft).Read());
        }
        catch (InputException) when (ForeignFormats.InFolder(files, folder, suspects, file) is { } foreign)
        {
            throw new InputException([foreign]);
        }
    }

    private static NetworkFile ReadFile(IInputFiles files, string path, byte[] content)
    {
        (string folder, string fileName) = InputPath.Split(path);
        string name = Path.GetFileNameWithoutExtension(fileName);
        if (NetworkTables.IsTableFile(fileName) || SimBenchTables.IsNodeFile(fileName))
            return ReadFolder(files, folder);
        if (content.Length == 0)
            throw new InputException(path, "", "the file is empty", "Save or export the network again");
        if (content.AsSpan().StartsWith("MATLAB "u8))
            throw new InputException(
                path, "", "this is a binary MAT-file", "Write it as text with MATPOWER's savecase, under a name that ends in .m");
        try
        {
            return Workbook.Recognises(content) ? ReadWorkbook(Workbook.Read(content, path), path, name)
                : ReadText(files, path, name, content);
        }
        // Only a file that none of our readers can use is taken for another tool's.
        catch (InputException refusal) when (refusal.Faults is [{ Place: "" }]
            && ForeignFormats.Recognise(content, path) is { } foreign)
        {
            throw new InputException([foreign]);
        }
    }

    private static NetworkFile ReadWorkbook(IReadOnlyList<Sheet> sheets, string path, string name)
    {
        if (PandapowerWorkbook.Recognises(sheets))
            return Check(
                path, name, "pandapower workbook",
                draft => new PandapowerReader(new PandapowerWorkbook(sheets, draft), draft).Read());
        if (sheets.FirstOrDefault(sheet => sheet.Name == "buses") is { } buses
            && ForeignFormats.Recognise(string.Join(',', buses.Rows[0].Cells), path) is { } foreign)
            throw new InputException([foreign]);
        return Check(
            path, name, "Excel workbook", draft => new TabularReader(NetworkTables.InWorkbook(sheets, draft), draft).Read());
    }

    private static NetworkFile ReadText(IInputFiles files, string path, string name, byte[] content)
    {
        List<Fault> assumptions = [];
        // JSON may hold a year of profiles, so where it is UTF-8 already it is not decoded.
        if (content is [(byte)'{', > 0, .., (byte)'}' or (byte)'\n'] && Utf8.IsValid(content))
            return ReadJson(content, path, name, assumptions);
        NetworkFile ReadScript() => OpenDssReader.Read(files, read => Check(path, name, "OpenDSS script", read));

        // OpenDSS passes over a stray NUL byte, which makes any other file no text.
        if (content.Contains((byte)0) && OpenDssReader.Recognises(Encoding.Latin1.GetString(content)))
            return ReadScript();
        string text = TextFile.Decode(content, path, assumptions).ReplaceLineEndings("\n");
        if (MatpowerReader.Recognises(text))
            return Check(path, name, "MATPOWER case", draft => MatpowerReader.Read(text, draft), assumptions);
        if (text.AsSpan().TrimStart() is ['{', ..])
            return ReadJson(Encoding.UTF8.GetBytes(text), path, name, assumptions);
        return OpenDssReader.Recognises(text) ? ReadScript() : throw Unknown(path);
    }

    private static NetworkFile ReadJson(byte[] utf8, string path, string name, List<Fault> assumptions)
    {
        TextFile.RefuseOversize(utf8, path);
        JsonElement root = JsonText.Parse(utf8, new Origin(path, ""));
        if (PandapowerJson.Recognises(root))
            return Check(
                path, name, "pandapower network", draft => new PandapowerReader(new PandapowerJson(root, draft), draft).Read(),
                assumptions);
        return PowerGridModelReader.Recognises(root)
            ? Check(path, name, "power-grid-model dataset", draft => PowerGridModelReader.Read(root, draft), assumptions)
            : throw Unknown(path);
    }

    private static InputException Unknown(string path) => new(
        path, "", UnknownFormat,
        "Give a folder with buses.csv and branches.csv, a workbook, a SimBench folder, "
        + "or a MATPOWER, pandapower, power-grid-model or OpenDSS file");

    private static NetworkFile Check(
        string file, string name, string format, Action<NetworkDraft> read, List<Fault>? assumptions = null)
    {
        NetworkDraft draft = new(file);
        draft.Assumptions.AddRange(assumptions ?? []);
        read(draft);
        return NetworkCheck.Finish(draft, name) with { Format = format };
    }
}
