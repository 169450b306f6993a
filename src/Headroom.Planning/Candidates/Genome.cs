using Headroom.Search;

namespace Headroom.Planning.Candidates;

/// <summary>
/// The encoding that every search method shares: a hosting weight, then a slot for each unit that may be built, with a gene for
/// its site and, where the search chooses it, one for each size. Scenarios and topology have no genes.
/// </summary>
internal sealed class Genome
{
    /// <summary>The top of a size gene's range all means the largest size, which is often the best.</summary>
    private const double FullSizeFrom = 0.9;

    /// <summary>Most good plans use a generator's slot, so it is empty less often than another's, which is half.</summary>
    private const int SitesPerEmptyChoice = 4;

    private readonly SearchSpace space;
    private readonly Slot[] slots;

    public Genome(SearchSpace space)
    {
        this.space = space;
        List<int> choices = [space.HostingWeights.Length];
        List<Slot> all = [];
        for (int index = 0; index < space.Choices.Length; index++)
        {
            UnitChoice allowed = space.Choices[index];
            for (int slot = 0; slot < allowed.Siting.MaxUnits; slot++)
            {
                // Where every site may be built on, each has a slot of its own. Choices past the sites leave a slot empty.
                int[] sites = allowed.Siting.MaxUnits == allowed.Sites.Length ? [allowed.Sites[slot]] : allowed.Sites;
                int empty = allowed.IsGenerator ? (sites.Length + SitesPerEmptyChoice - 1) / SitesPerEmptyChoice : sites.Length;
                all.Add(new Slot(index, sites, choices.Count));
                choices.Add(sites.Length + (allowed.Siting.MinUnits == allowed.Siting.MaxUnits ? 0 : empty));
                choices.AddRange(Enumerable.Repeat(0, allowed.FreeSizes));
            }
        }
        (slots, Space) = ([.. all], new GeneSpace([.. choices]));
    }

    public GeneSpace Space { get; }

    /// <summary>A site that is taken gives way to the next free one, and empty slots are filled as the study demands.</summary>
    public Design Decode(double[] genes, int[] open)
    {
        List<DesignUnit> units = [];
        int[] counts = new int[space.Choices.Length];
        bool[] isUsed = new bool[slots.Length];
        void Place(int index)
        {
            Slot slot = slots[index];
            UnitChoice allowed = space.Choices[slot.Asset];
            double Share(int size) =>
                allowed.FreeSizes > 0 && Math.Min(1, genes[slot.Gene + size] / FullSizeFrom) is var root ? root * root : 1;
            for (int offset = 0; offset < slot.Sites.Length && !isUsed[index]; offset++)
            {
                int site = slot.Sites[(Choice(genes, slot.Gene) + offset) % slot.Sites.Length];
                if (!space.HasRoom(units, slot.Asset, site))
                    continue;
                units.Add(allowed.UnitAt(slot.Asset, site, Share(1), Share(allowed.FreeSizes)));
                (isUsed[index], counts[slot.Asset]) = (true, counts[slot.Asset] + 1);
            }
        }

        bool IsChosen(int index) => Choice(genes, slots[index].Gene) < slots[index].Sites.Length;
        foreach (int index in Enumerable.Range(0, slots.Length).OrderByDescending(IsChosen))
        {
            if (counts[slots[index].Asset] < space.Choices[slots[index].Asset].Siting.MinUnits)
                Place(index);
        }
        foreach (int index in Enumerable.Range(0, slots.Length).Where(IsChosen))
            Place(index);
        return Design.Of(open, units, Choice(genes, 0));
    }

    /// <summary>
    /// The genes of a design. Units keep the slots that they have in <paramref name="like"/>, and what says nothing is left as
    /// there.
    /// </summary>
    public double[] Encode(Design design, double[]? like = null)
    {
        double[] genes = like is null
            ? [.. Space.Choices.Select(choices => choices > 0 ? GeneSpace.GeneOf(choices - 1, choices) : 0.5)]
            : [.. like];
        Choose(genes, 0, design.HostingWeight);
        List<DesignUnit> left = [.. design.Units];
        List<Slot> free = [];
        foreach (Slot slot in slots)
        {
            int choice = slot.Sites.Length == 1 ? 0 : like is null ? int.MaxValue : Choice(like, slot.Gene);
            if (choice >= slot.Sites.Length
                || !Fill(genes, slot, left, left.FindIndex(unit => unit.Asset == slot.Asset && unit.Site == slot.Sites[choice])))
                free.Add(slot);
        }
        foreach (Slot slot in free)
        {
            bool isFilled = slot.Sites.Length > 1 && Fill(genes, slot, left, left.FindIndex(unit => unit.Asset == slot.Asset));
            if (!isFilled && Choice(genes, slot.Gene) < slot.Sites.Length)
                Choose(genes, slot.Gene, Space.Choices[slot.Gene] - 1);
        }
        return genes;
    }

    private int Choice(double[] genes, int gene) => GeneSpace.ChoiceOf(genes[gene], Space.Choices[gene]);

    private void Choose(double[] genes, int gene, int choice)
    {
        if (Choice(genes, gene) != choice)
            genes[gene] = GeneSpace.GeneOf(choice, Space.Choices[gene]);
    }

    private bool Fill(double[] genes, Slot slot, List<DesignUnit> left, int index)
    {
        if (index < 0)
            return false;
        UnitChoice allowed = space.Choices[slot.Asset];
        Choose(genes, slot.Gene, Array.BinarySearch(slot.Sites, left[index].Site));
        foreach ((int size, double share) in allowed.SharesOf(left[index]).Index())
            genes[slot.Gene + 1 + size] = FullSizeFrom * Math.Sqrt(share);
        left.RemoveAt(index);
        return true;
    }

    private sealed record Slot(int Asset, int[] Sites, int Gene);
}
