using System.Text.Json;
using Headroom.Formats.Inputs;
using Headroom.Formats.Networks.BuiltIn;
using Headroom.Formats.Networks.Checking;
using Headroom.Formats.Networks.Json;
using Headroom.Formats.Networks.Matpower;
using Headroom.Formats.Networks.OpenDss;
using Headroom.Formats.Networks.Tabular;
using Headroom.Formats.Tables;

namespace Headroom.Formats.Networks;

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
        string name = InputPath.Split(folder).Name;
        return Check(folder.Length > 0 ? folder : ".", name is "" or ".." ? "network" : name, "CSV folder", draft =>
            TabularReader.Read(NetworkTables.InFolder(files, folder, draft), draft));
    }

    private static NetworkFile ReadFile(IInputFiles files, string path, byte[] content)
    {
        (string folder, string fileName) = InputPath.Split(path);
        string name = Path.GetFileNameWithoutExtension(fileName);
        if (NetworkTables.IsTableFile(fileName))
            return ReadFolder(files, folder);
        if (Workbook.Recognises(content))
            return Check(
                path, name, "Excel workbook", draft => TabularReader.Read(NetworkTables.InWorkbook(content, draft), draft));
        if (content.AsSpan().StartsWith("MATLAB "u8))
            throw new InputException(
                path, "", "this is a binary MAT-file", "Write it as text with MATPOWER's savecase, under a name that ends in .m");

        List<Fault> assumptions = [];
        string text = TextFile.Decode(content, path, assumptions).ReplaceLineEndings("\n");
        if (MatpowerReader.Recognises(text))
            return Check(path, name, "MATPOWER case", draft => MatpowerReader.Read(text, draft), assumptions);
        if (text.AsSpan().TrimStart() is ['{', ..])
        {
            JsonElement root = JsonText.Parse(text, new Origin(path, ""));
            if (PandapowerReader.Recognises(root))
                return Check(path, name, "pandapower network", draft => PandapowerReader.Read(root, draft), assumptions);
            if (PowerGridModelReader.Recognises(root))
                return Check(
                    path, name, "power-grid-model dataset", draft => PowerGridModelReader.Read(root, draft), assumptions);
        }
        else if (OpenDssReader.Recognises(text))
        {
            return Check(path, name, "OpenDSS script", draft => OpenDssReader.Read(files, draft));
        }
        throw new InputException(
            path, "", UnknownFormat,
            "Give a folder with buses.csv and branches.csv, a workbook, or a MATPOWER, pandapower, power-grid-model or OpenDSS file"
        );
    }

    private static NetworkFile Check(
        string file, string name, string format, Action<NetworkDraft> read, List<Fault>? assumptions = null)
    {
        NetworkDraft draft = new(file);
        draft.Assumptions.AddRange(assumptions ?? []);
        read(draft);
        return NetworkCheck.Finish(draft, name) with { Format = format };
    }
}
