using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using Headroom.Formats.Inputs;
using Headroom.Formats.Networks.Tabular;

namespace Headroom.Formats.Networks.Opening;

/// <summary>Knows the files of tools that we do not read by how they begin, so that a refusal can say what they are.</summary>
internal static partial class ForeignFormats
{
    private const int HeadBytes = 1 << 16;
    private const int FilesLookedAt = 10;
    private const string ByPandapower = "Convert it with pandapower, and save that with to_json";
    private const string ToOpenDss = "Convert it to OpenDSS, or write its buses and branches as CSV tables";
    private const string ToMatpower = "Convert it to a MATPOWER case, or write its buses and branches as CSV tables";
    private const string ToTables = "Write its buses and branches as CSV tables, with the columns that 'headroom convert' gives";

    /// <summary>By the name of a group in <see cref="Signatures"/>.</summary>
    private static readonly Dictionary<string, (string Name, string Remedy)> Formats = new()
    {
        ["cim"] = ("a CIM (CGMES) model", ByPandapower),
        ["cyme"] = ("a CYME export", ToOpenDss),
        ["psse"] = ("a PSS/E case", "Convert it with MATPOWER's psse2mpc"),
        ["gridlab"] = ("a GridLAB-D model", ToOpenDss),
        ["pypsa"] = ("a PyPSA network", ToTables),
        ["netcdf"] = ("a netCDF or HDF5 file, such as PyPSA saves", ToTables),
        ["dgs"] = ("a PowerFactory DGS export", ByPandapower),
        ["cdf"] = ("a case in the IEEE common data format", "Convert it with MATPOWER's cdf2mpc"),
        ["ucte"] = ("a UCTE-DEF file", ByPandapower),
        ["iidm"] = ("a PowSyBl (IIDM) network", ToMatpower),
        ["powermodels"] = ("a PowerModels network", ToMatpower),
        ["access"] = ("an Access database, such as CYME, Synergi and PSS SINCAL keep", ToOpenDss),
        ["sqlite"] = ("an SQLite database, such as pandapower and PSS SINCAL keep", "Save a pandapower network with to_json"),
        ["pickle"] = ("a Python pickle, such as pandapower's to_pickle saves", "Save a pandapower network with to_json"),
    };

    /// <summary>The refusal of a file in such a format, or of a zip archive of them; null for any other.</summary>
    public static Fault? Recognise(byte[] content, string file) =>
        content is [0x50, 0x4B, 3, 4, ..] ? InArchive(content, file) : Recognise(Head(content), file);

    /// <summary>As for the first such file among some of a folder. Those that may be long series are not opened.</summary>
    public static Fault? InFolder(IInputFiles files, string folder, IEnumerable<string> names, string shownAs) => names
        .Where(name => Path.GetExtension(name).ToLowerInvariant() is ".xml" or ".rdf" or ".txt" or ".glm" or ".raw" or ".dgs"
            || NetworkTables.IsTableFile(name))
        .Take(FilesLookedAt)
        .Select(name => Recognise(files.Read(NetworkTables.PathIn(folder, name)) ?? [], shownAs))
        .FirstOrDefault(fault => fault is not null);

    /// <summary>As for a file that begins with this text.</summary>
    public static Fault? Recognise(string head, string file) =>
        Signatures().Match(head) is { Success: true } match
            && Formats.First(each => match.Groups[each.Key].Success).Value is var format
            ? new Fault(file, "", $"this is {format.Name}, which Headroom does not read", format.Remedy)
            : null;

    /// <summary>Each byte as a character, without the zeros of UTF-16 or a byte-order mark.</summary>
    private static string Head(ReadOnlySpan<byte> content) =>
        Encoding.Latin1.GetString(content[..Math.Min(content.Length, HeadBytes)]).Replace("\0", "")
            .TrimStart("ï»¿ÿþ".ToCharArray());

    private static Fault? InArchive(byte[] content, string file)
    {
        try
        {
            using ZipArchive archive = new(new MemoryStream(content));
            byte[] head = new byte[HeadBytes];
            return archive.Entries.Any(entry => entry.FullName.StartsWith("xl/", StringComparison.Ordinal)) ? null
                : archive.Entries.Take(FilesLookedAt).Select(entry =>
                {
                    using Stream stream = entry.Open();
                    return Recognise(Head(head.AsSpan(0, stream.ReadAtLeast(head, HeadBytes, throwOnEndOfStream: false))), file);
                }).FirstOrDefault(fault => fault is not null);
        }
        catch (Exception exception) when (exception is InvalidDataException or IOException or NotSupportedException)
        {
            // The reader of workbooks says what is wrong with it.
            return null;
        }
    }

    [GeneratedRegex(
        """
        (?<cim>xmlns:\w+=["']https?://(iec\.ch/TC57/|cim\.ucaiug\.io/))
        |(?<cyme>^(CYME_VERSION|FORMAT_(SECTION|NODE|FEEDER|HEADNODES|LINE|LOADS))=|^<Cyme\b)
        |(?<psse>^\ ?0\ ?/\ *(?i:end\ of\ bus\ data)|\A\ *[01]\ *,\ *[\d.]+\ *,\ *[23]\d\ *[,/]
            |\A(@!IC,|[^\n]{0,80}/\ *PSS(\(R\)|/|\W{1,2})E)
            |"caseid"\s*:\s*\{\s*"fields")
        |(?<gridlab>^[\ \t]*(module\ powerflow\b
            |object\ (\w+\.)?(node|meter|load|overhead_line|underground_line|triplex_\w+)(:\S*)?\s*\{))
        |(?<pypsa>\A(name|Bus),([^\n]*,)?(v_nom|bus0|pypsa_version)\b(?![^\n]*source_pu))
        |(?<netcdf>\A(\x89HDF\r\n|CDF[\x01\x02\x05]))
        |(?<dgs>^\$\$(General|ElmTerm|ElmNet);)
        |(?<cdf>^BUS\ DATA\ FOLLOWS)
        |(?<ucte>\A\#\#C\ 20\d\d\.\d\d\.\d\d)
        |(?<iidm>powsybl\.org/schema/iidm|itesla_project\.eu/schema/iidm)
        |(?<powermodels>"(f_bus|bus_i)"\s*:)
        |(?<access>\A\x01Standard\ (Jet|ACE)\ DB)
        |(?<sqlite>\ASQLite\ format\ 3)
        |(?<pickle>\A\x80[\x02-\x05])
        """,
        RegexOptions.Multiline | RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Signatures();
}
