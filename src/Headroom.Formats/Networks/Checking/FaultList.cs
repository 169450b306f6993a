using System.Text.RegularExpressions;
using Headroom.Formats.Inputs;
using Headroom.Model.Wording;

namespace Headroom.Formats.Networks.Checking;

/// <summary>A network's faults. One mistake is often made in every row, so each kind shows its first few and a count.</summary>
internal sealed partial class FaultList(string file)
{
    private const int ShownOfAKind = 5;
    private const int MaxKinds = 100;

    private readonly OrderedDictionary<string, Kind> kinds = [];

    public long Count { get; private set; }

    /// <exception cref="InputException">There are so many kinds that reading on would tell nothing more.</exception>
    public void Add(Fault fault)
    {
        string key = $"{fault.File}\n{Particulars().Replace($"{fault.Place}\n{fault.Cause}", "")}";
        if (!kinds.TryGetValue(key, out Kind? kind))
        {
            if (kinds.Count == MaxKinds)
                throw new InputException([.. Grouped(), new(file, "", $"reading stopped after {MaxKinds} kinds of fault", "")]);
            kinds[key] = kind = new Kind();
        }
        kind.Add(fault);
        Count++;
    }

    public Fault[] Grouped() => [.. kinds.Values.SelectMany(kind => kind.Faults())];

    /// <summary>What tells two faults of a kind apart: quoted text, values, numbers, and names such as line.L1.</summary>
    [GeneratedRegex(@"'[^']*'|(?<=[=.])[^\s,]+|-?\d+")]
    private static partial Regex Particulars();

    private sealed class Kind
    {
        private readonly List<Fault> shown = [];
        private Fault? last;
        private long more;

        public void Add(Fault fault)
        {
            if (shown.Count < ShownOfAKind)
                shown.Add(fault);
            else
                (last, more) = (fault, more + 1);
        }

        public IEnumerable<Fault> Faults() => last is null ? shown : shown.Append(more == 1 ? last : Rest(last));

        private Fault Rest(Fault final)
        {
            string where = final.Place.Length > 0 ? $", the last at {final.Place}" : "";
            return new Fault(final.File, "", $"there are {Words.Number(more)} more faults of this kind{where}", "");
        }
    }
}
