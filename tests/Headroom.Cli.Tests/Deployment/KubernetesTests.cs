using System.Text;
using System.Text.RegularExpressions;
using Headroom.Testing;
using k8s;
using k8s.Models;

namespace Headroom.Cli.Tests.Deployment;

public sealed class KubernetesTests : IDisposable
{
    private readonly Scratch scratch = new();

    public static TheoryData<string> Overlays =>
        [.. Directory.GetDirectories(Checkout.Path("k8s/overlays")).Select(folder => Path.GetFileName(folder))];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(Overlays))]
    public async Task Overlay_Rendered_HasNoFieldThatTheApiLacks(string overlay)
    {
        string rendered = await RenderAsync(overlay);

        Assert.Contains(Load(rendered), item => item is V1StatefulSet { Metadata.Name: "headroom" });
        Assert.ThrowsAny<Exception>(() => Load(rendered.Replace("readinessProbe", "readynessProbe")));
    }

    [Fact]
    public async Task Pods_WithTheirRenderedSettings_FormAClusterThatRunsAStudy()
    {
        Assert.SkipUnless(PostgresServer.IsInstalled, PostgresServer.Missing);
        List<object> objects = Load(await RenderAsync("standalone"));
        using PostgresServer postgres = new PostgresServer().Start();
        (int seedPort, int seedHttp, int workerHttp) = (Ports.Next(), Ports.Next(), Ports.Next());
        Dictionary<string, string> moves = new()
        {
            ["Host=postgres;Database=headroom;Username=headroom"] = postgres.ConnectionString,
            ["headroom-0.headroom-seeds:4053"] = $"127.0.0.1:{seedPort}",
            ["headroom-1.headroom-seeds:4053"] = $"127.0.0.1:{Ports.Next()}",
            ["headroom-2.headroom-seeds:4053"] = $"127.0.0.1:{Ports.Next()}",
            ["headroom-0.headroom-seeds"] = "127.0.0.1",
            ["0.0.0.0"] = "127.0.0.1",
        };
        V1PodSpec seedPod = objects.OfType<V1StatefulSet>().Single(set => set.Name() == "headroom").Spec.Template.Spec;
        V1PodSpec workerPod = objects.OfType<V1Deployment>().Single().Spec.Template.Spec;

        using Tool seed = Start(seedPod, objects, new(moves) { ["4053"] = $"{seedPort}", ["8080"] = $"{seedHttp}" });
        using Tool worker = Start(workerPod, objects, new(moves) { ["4053"] = $"{Ports.Next()}", ["8080"] = $"{workerHttp}" });

        V1Container container = seedPod.Containers.Single();
        foreach (V1Probe probe in (V1Probe[])[container.StartupProbe, container.LivenessProbe, container.ReadinessProbe])
            await Task.WhenAll(
                new[] { seedHttp, workerHttp }.Select(port => Wait.UntilOkAsync($"http://127.0.0.1:{port}{probe.HttpGet.Path}"))
            );
        string[] run =
        [
            "run",
            scratch.Write("s.yaml", SmallStudy.Text),
            "--server",
            $"http://127.0.0.1:{workerHttp}",
            "--out",
            "out",
        ];
        (await Tool.RunAsync(scratch.Folder, run)).Expect(2);
        Dictionary<string, string> client = new() { ["HEADROOM_TOKEN"] = File.ReadAllText(scratch["secrets/token"]) };
        (await Tool.RunAsync(scratch.Folder, run, client)).Expect();
        Assert.True(File.Exists(scratch["out/report.html"]));

        using HttpClient http = new();
        http.DefaultRequestHeaders.Authorization = new("Bearer", client["HEADROOM_TOKEN"].Trim());
        string metrics = await http.GetStringAsync($"http://127.0.0.1:{seedHttp}/metrics", TestContext.Current.CancellationToken);
        V2HorizontalPodAutoscaler scaler = Load(await RenderAsync("production")).OfType<V2HorizontalPodAutoscaler>().Single();
        Assert.Matches(@"\nheadroom_workers(\{.*\})? 0\b", metrics);
        Assert.Matches($@"\n{scaler.Spec.Metrics.Single().External.Metric.Name}\b", metrics);
    }

    private static List<object> Load(string yaml) => KubernetesYaml.LoadAllFromString(yaml, strict: true);

    private async Task<string> RenderAsync(string overlay)
    {
        Assert.SkipWhen(Machine.Find("kubectl") is null, "kubectl is not on the path.");
        // Some builds of kubectl first ask the configured cluster for its version. A folder is no configuration, so none is
        // asked.
        using Tool shell = new(
            Checkout.Path("."),
            ["bash", "-ec", """k8s/secret.sh "$0"; echo ---; KUBECONFIG=k8s kubectl kustomize "k8s/overlays/$1" """, scratch["secrets"], overlay]);
        return (await shell.EndAsync()).Expect().Output;
    }

    /// <summary>Does what a kubelet would, and then replaces each address and mount point by one of this test's.</summary>
    private Tool Start(V1PodSpec pod, List<object> objects, Dictionary<string, string> moves)
    {
        V1Container container = pod.Containers.Single();
        foreach (V1VolumeMount mount in container.VolumeMounts)
        {
            string folder = moves[mount.MountPath] = Directory.CreateDirectory(scratch[Path.GetRandomFileName()]).FullName;
            if (pod.Volumes.Single(volume => volume.Name == mount.Name).Secret is not { } source)
                continue;
            foreach ((string file, byte[] content) in Secret(source.SecretName))
                File.WriteAllBytes(Path.Combine(folder, file), content);
        }
        Dictionary<string, string> environment = container
            .EnvFrom.SelectMany(source =>
                objects.OfType<V1ConfigMap>().Single(map => map.Name() == source.ConfigMapRef.Name).Data)
            .ToDictionary();
        foreach (V1EnvVar variable in container.Env)
        {
            environment[variable.Name] = variable.ValueFrom switch
            {
                { SecretKeyRef: { } secret } => Encoding.UTF8.GetString(Secret(secret.Name)[secret.Key]),
                { FieldRef.FieldPath: "metadata.name" } => "headroom-0",
                { FieldRef.FieldPath: "status.podIP" } => "127.0.0.1",
                { ResourceFieldRef.Resource: "requests.cpu" } =>
                    $"{Math.Ceiling(container.Resources.Requests["cpu"].ToDouble())}",
                _ => variable.Value,
            };
        }
        IEnumerable<string> arguments = container.Args.Select(word =>
            Regex.Replace(word, @"\$\((\w+)\)", use => environment[use.Groups[1].Value]));
        Assert.DoesNotContain("HEADROOM_INSECURE", environment.Keys);
        return Tool.Start(
            scratch.Folder, [.. arguments.Select(Moved)], environment.ToDictionary(pair => pair.Key, pair => Moved(pair.Value)));

        IDictionary<string, byte[]> Secret(string name) =>
            objects.OfType<V1Secret>().Single(secret => secret.Name() == name).Data;

        string Moved(string text) =>
            Regex.Replace(
                text, string.Join('|', moves.Keys.OrderByDescending(key => key.Length).Select(Regex.Escape)),
                old => moves[old.Value]);
    }
}
