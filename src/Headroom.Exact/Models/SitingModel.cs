using Headroom.Operation.Assets.Generators;

namespace Headroom.Exact.Models;

/// <summary>Where generators stand, and how large they are, in the model's unit of power.</summary>
internal sealed class SitingModel
{
    private readonly Study study;
    private readonly double baseKva;

    public SitingModel(Formulation model, Study study, double baseKva)
    {
        (this.study, this.baseKva) = (study, baseKva);
        foreach ((int index, GeneratorGroup group) in study.Generators.Index())
        {
            Siting siting = group.Siting;
            double most = Math.Min(siting.MaxSize, study.Limits.GenerationKw ?? double.PositiveInfinity) / baseKva;
            foreach (int bus in siting.Sites)
            {
                string name = $"{Names.Of(group.Name, index)}_{study.Network.BusName(bus)}";
                Site site = new(name, index, bus, model.Whole($"built_{name}", 0, 1), model.Continuous($"size_{name}", 0, most));
                model.AtMost(site.Size, most * site.Built);
                model.AtMost(Math.Max(siting.MinSize, siting.Step ?? 0) / baseKva * site.Built, site.Size);
                if (siting.Step is { } step)
                    model.Equal(
                        site.Size, step / baseKva * model.Whole($"steps_{name}", 0, Math.Floor((siting.MaxSize / step) + 1e-9)));
                Sites.Add(site);
            }
            Sum units = Sum.Of(Sites.Where(site => site.Group == index).Select(site => site.Built));
            model.AtMost(units, siting.MaxUnits);
            model.AtMost(siting.MinUnits, units);
        }

        At = Sites.ToLookup(site => site.Bus);
        foreach (IGrouping<int, Site> shared in At.Where(sites => sites.Count() > 1))
            model.AtMost(Sum.Of(shared.Select(site => site.Built)), 1);
        if (study.Limits.GeneratorUnits is { } mostUnits)
            model.AtMost(Sum.Of(Sites.Select(site => site.Built)), mostUnits);
        if (study.Limits.GenerationKw is { } mostKw)
            model.AtMost(TotalSize, mostKw / baseKva);
    }

    public List<Site> Sites { get; } = [];

    /// <summary>By bus.</summary>
    public ILookup<int, Site> At { get; }

    public Sum TotalSize => Sum.Of(Sites.Select(site => site.Size));

    /// <summary>The most that the units on some buses can give together, if each group gives a share of its size.</summary>
    public double MostOutput(IEnumerable<int> buses, double[] shares)
    {
        double left = (study.Limits.GenerationKw ?? double.PositiveInfinity) / baseKva, output = 0;
        foreach (IGrouping<int, Site> group in buses
                .SelectMany(bus => At[bus])
                .GroupBy(site => site.Group)
                .OrderByDescending(group => shares[group.Key]))
        {
            double size = Math.Min(
                left, Math.Min(group.Count(), study.Generators[group.Key].Siting.MaxUnits) * group.First().Size.Highest);
            output += size * Math.Max(0, shares[group.Key]);
            left -= size;
        }
        return output;
    }

    /// <summary>A solution's units, with the solver's rounding taken out of their sizes, and those of any size scaled.</summary>
    public Unit[] UnitsIn(double[] solution, double scale) =>
        [
            .. from site in Sites
            where solution[site.Built.Index] > 0.5
            let siting = study.Generators[site.Group].Siting
            let size = baseKva * solution[site.Size.Index]
            let kw = siting.Step is { } step
                ? step * Math.Round(size / step)
                : Math.Clamp(Math.Round(scale * size, 4), siting.MinSize, siting.MaxSize)
            where kw > 0 || siting.MinUnits > 0
            orderby site.Bus
            select study.UnitOf(site.Group, site.Bus, kw),
        ];
}

internal sealed record Site(string Name, int Group, int Bus, Variable Built, Variable Size);
