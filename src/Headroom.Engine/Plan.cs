using System.Text.Json;
using Headroom.Formats.Studies.Assets;
using Headroom.Model.Assets;
using Headroom.Operation.Assets.Capacitors;
using Headroom.Operation.Assets.Sops;

namespace Headroom.Engine;

/// <summary>
/// What to build and switch, with its figures over all scenarios. Buses and branches go by the network's own ids.
/// </summary>
public sealed class Plan
{
    internal Plan(JsonElement json)
    {
        Open = [.. Items("open").Select(branch => branch.GetString()!)];
        Units = [.. AssetSections.Listed().SelectMany(kind => Items(kind.Key), (kind, unit) =>
            (kind, kind.IsHosted ? Text(unit, "name") : "", Text(unit, kind.SiteKey), Number(unit, kind.SizeKey)))];
        Generators = [.. Units.Where(unit => unit.Kind.IsHosted).Select(unit => new Generator(unit.Group, unit.Site, unit.Size))];
        Sops = [.. Units.Where(unit => unit.Kind == SoftOpenPoints.Sops).Select(unit => new SoftOpenPoint(unit.Site, unit.Size))];
        Capacitors = [.. Units.Where(unit => unit.Kind == CapacitorBanks.Capacitors)
            .Select(unit => new Capacitor(unit.Site, unit.Size))];
        JsonElement metrics = json.GetProperty("metrics");
        Feasible = metrics.GetProperty("feasible").GetBoolean();
        Metrics = metrics.EnumerateObject().Where(metric => metric.Value.ValueKind == JsonValueKind.Number)
            .ToDictionary(metric => metric.Name, metric => metric.Value.GetDouble());

        IEnumerable<JsonElement> Items(string name) => json.GetProperty(name).EnumerateArray();
        static string Text(JsonElement unit, string name) => unit.GetProperty(name).GetString()!;

        static double Number(JsonElement unit, string name) => unit.GetProperty(name).GetDouble();
    }

    /// <summary>Every open branch, those with a soft open point too.</summary>
    public IReadOnlyList<string> Open { get; }

    /// <summary>The new generators.</summary>
    public IReadOnlyList<Generator> Generators { get; }

    /// <summary>The new soft open points.</summary>
    public IReadOnlyList<SoftOpenPoint> Sops { get; }

    /// <summary>The new capacitor banks.</summary>
    public IReadOnlyList<Capacitor> Capacitors { get; }

    /// <summary>Whether it keeps the study's limits.</summary>
    public bool Feasible { get; }

    /// <summary>By the names that study files use, such as <c>hosting_kw</c> and <c>annual_cost</c>.</summary>
    public IReadOnlyDictionary<string, double> Metrics { get; }

    /// <summary>Of every kind.</summary>
    internal IReadOnlyList<(AssetKind Kind, string Group, string Site, double Size)> Units { get; }
}

/// <summary>A new generator of the study's group <paramref name="Name"/>.</summary>
public sealed record Generator(string Name, string Bus, double Kw);

/// <summary>Two back-to-back converters across an open branch, each rated <paramref name="Kva"/>.</summary>
public sealed record SoftOpenPoint(string Branch, double Kva);

/// <summary>A capacitor bank, rated at 1 pu.</summary>
public sealed record Capacitor(string Bus, double Kvar);
