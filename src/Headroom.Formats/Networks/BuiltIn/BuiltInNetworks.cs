using Headroom.Formats.Inputs;

namespace Headroom.Formats.Networks.BuiltIn;

/// <summary>The standard test systems and one of our own, as CSV folders inside the assembly.</summary>
internal sealed class BuiltInNetworks : IInputFiles
{
    private const string Matpower = "MATPOWER (Zimmerman, Murillo-Sánchez and contributors)";
    private const string Zecao = "Zecao/IterativeBranchExchange";

    public static IReadOnlyList<(string Name, string Credit)> All { get; } =
    [
        ("civanlar16", $"Civanlar, Grainger, Yin and Lee 1988, as tabulated in {Matpower}"),
        ("ieee33", $"Baran and Wu 1989, as tabulated in {Matpower}"),
        ("baran69", $"Baran and Wu 1989, as tabulated in {Matpower}; ties from Huang 2002, as tabulated in {Zecao}"),
        ("taiwan83", $"Su and Lee 2003, as tabulated in {Zecao}"),
        ("zhang119", $"Zhang, Fu and Zhang 2007; loads as tabulated in {Matpower}, lines as in {Zecao}"),
        ("mantovani136", $"Mantovani, Casari and Romero 2000, as tabulated in {Matpower}"),
        ("valley", "made up for Headroom's examples: a 20 kV network with lengths, ratings and a transformer"),
    ];

    public byte[]? Read(string path)
    {
        using Stream? resource = typeof(BuiltInNetworks).Assembly.GetManifestResourceStream($"networks/{path}");
        if (resource is null)
            return null;
        byte[] content = new byte[resource.Length];
        resource.ReadExactly(content);
        return content;
    }

    public IReadOnlyList<string>? List(string folder) =>
        All.Any(network => network.Name == folder) ? ["branches.csv", "buses.csv"] : null;
}
