using Headroom.Cli.Output;
using Headroom.Testing;

namespace Headroom.Cli.Tests.Deployment;

/// <summary>The steps of docs/guide/install.md, outside the checkout.</summary>
public sealed class InstallTests : IDisposable
{
    private const string UseTheTool = """
        dotnet tool install Headroom.Tool --tool-path tools --source "$PWD/packages"
        tools/headroom --version
        tools/headroom init
        tools/headroom run study.yaml --out results
        """;

    private static readonly string Release = typeof(ExitCode).Assembly.GetName().Version!.ToString(3);

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact(Explicit = true)]
    [Trait("Needs", "time")]
    public async Task Tool_InstalledFromItsPackage_InitAndRunGiveAReport()
    {
        string output = await ShellAsync($"""dotnet pack "$0/src/Headroom.Cli" --no-build -o packages; {UseTheTool}""");

        Assert.Contains($"\n{Release}\n", output);
        Assert.Contains("Build ", File.ReadAllText(scratch["results/report.html"]));
    }

    [Fact(Explicit = true)]
    [Trait("Needs", "time")]
    public async Task Tool_InstalledFromAClone_InitAndRunGiveAReport()
    {
        await ShellAsync($"""git clone "file://$0" clone; dotnet pack clone/src/Headroom.Cli -o packages; {UseTheTool}""");

        Assert.Contains("Build ", File.ReadAllText(scratch["results/report.html"]));
    }

    /// <summary>The study takes the exact method, since that needs the native library in the packages too.</summary>
    [Fact(Explicit = true)]
    [Trait("Needs", "time")]
    public async Task Library_InstalledFromItsPackages_RunsTheExampleOfItsManual()
    {
        string page = File.ReadAllText(Checkout.Path("docs/reference/library.md"));
        scratch.Write("Program.cs", page.Split("```csharp")[1].Split("```")[0]);
        scratch.Write("study.yaml", "network: civanlar16\nobjectives: [loss_kw]\nsearch: {method: exact}");
        // Headroom's packages go to a folder of this test's, or a later build of the same version would never replace them.
        scratch.Write("example.csproj", $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <OutputType>Exe</OutputType>
                <TargetFramework>net10.0</TargetFramework>
                <ImplicitUsings>enable</ImplicitUsings>
                <NuGetAudit>false</NuGetAudit>
                <RestorePackagesPath>.restored</RestorePackagesPath>
                <RestoreAdditionalProjectSources>packages</RestoreAdditionalProjectSources>
              </PropertyGroup>
              <ItemGroup><PackageReference Include="Headroom.Engine" Version="{Release}" /></ItemGroup>
            </Project>
            """);
        scratch.Write("parts.proj", $"""
            <Project>
              <ItemGroup><Part Include="{Checkout.Path("src")}/*/*.csproj" Exclude="{Checkout.Path("src")}/Headroom.Cli/*" /></ItemGroup>
              <Target Name="Pack">
                <MSBuild Projects="@(Part)" Targets="Pack" Properties="Configuration=Release;NoBuild=true;PackageOutputPath={scratch["packages"]}" />
              </Target>
            </Project>
            """);

        string output = await ShellAsync("""
            dotnet msbuild parts.proj
            cache=$(dotnet nuget locals global-packages --list)
            dotnet run --project example.csproj -p:RestoreFallbackFolders="${cache#*: }"
            """);

        // The published optimum of this network.
        Assert.Contains("Hosts 0 kW, with a loss of 466.1 kW.", output);
    }

    [Theory]
    [InlineData("headroom rec", "reconfigure")]
    [InlineData("headroom flow taiw", "taiwan83")]
    [InlineData("headroom run s.yaml --fre", "--fresh")]
    [InlineData("headroom reconfigure ieee33 --method w", "wvd")]
    public async Task Completion_InBashAndFish_FinishesTheWord(string line, string word)
    {
        Assert.SkipWhen(Machine.Find("fish") is null, "The fish shell is not on the path.");

        string output = await ShellAsync($$"""
            PATH={{Checkout.ToolFolder}}:$PATH
            source <(headroom completion bash)
            COMP_LINE='{{line}}' COMP_POINT={{line.Length}} COMP_WORDS=({{line}}) COMP_CWORD={{line.Count(c => c == ' ')}}
            _headroom || true
            echo "${COMPREPLY[@]}"
            fish --no-config -c 'headroom completion fish | source; complete -C "{{line}}"' | head -n 1
            """);

        Assert.Equal($"{word}\n{word}\n", output);
    }

    private async Task<string> ShellAsync(string script)
    {
        // A build server that outlived its command would hold the pipes open.
        Dictionary<string, string> environment = new() { ["MSBUILDDISABLENODEREUSE"] = "1", ["UseSharedCompilation"] = "false" };
        using Tool shell = new(scratch.Folder, ["bash", "-ec", script, Checkout.Path(".")], environment);
        return (await shell.EndAsync()).Expect().Output;
    }
}
