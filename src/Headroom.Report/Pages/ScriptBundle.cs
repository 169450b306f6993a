using System.Text;
using System.Text.RegularExpressions;

namespace Headroom.Report.Pages;

/// <summary>
/// Joins ES modules into one script, since a page opened from a file cannot import and the build has no JavaScript tools.
/// It knows <c>import { a, b } from "path"</c> and <c>export</c> before a function, class or constant. File names and exported
/// names are each unique among all pages.
/// </summary>
internal static partial class ScriptBundle
{
    public static string Join(string entry, Func<string, string> read)
    {
        StringBuilder script = new("\n");
        HashSet<string> seen = [];
        Append(entry);
        return script.ToString();

        void Append(string name)
        {
            if (!seen.Add(name))
                return;
            string source = read(name);
            foreach (Match import in Import.Matches(source))
                Append(import.Groups["file"].Value);
            string exports = string.Join(", ", Export.Matches(source).Select(export => export.Groups["name"].Value));
            string body = Export.Replace(Import.Replace(source, ""), "");
            script.Append("// " + name + "\nconst {" + exports + "} = await (async () => {\n")
                .Append(body + "return {" + exports + "};\n})();\n");
        }
    }

    [GeneratedRegex("""^import \{[^}]*\} from "[^"]*/(?<file>[^"/]+)";\n""", RegexOptions.Multiline)]
    private static partial Regex Import { get; }

    [GeneratedRegex(@"^export (?=(?:async )?(?:function|class|const) (?<name>\w+))", RegexOptions.Multiline)]
    private static partial Regex Export { get; }
}
