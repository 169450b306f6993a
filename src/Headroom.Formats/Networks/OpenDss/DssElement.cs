using System.Numerics;
using Headroom.Formats.Networks.Checking;

namespace Headroom.Formats.Networks.OpenDss;

/// <summary>An element with all that was set on it, in order, as in OpenDSS a later property can undo an earlier one.</summary>
internal sealed class DssElement(string kind, string name, Origin origin)
{
    public const int MaxPhases = 32;

    /// <summary>Those that a script can open.</summary>
    public const int MaxTerminals = 3;

    private readonly List<DssSetting> settings = [];

    /// <summary>By terminal, a bit for each conductor that is open.</summary>
    private readonly uint[] open = new uint[MaxTerminals];
    private DssElement? frozen;

    /// <summary>Its class, in lower case.</summary>
    public string Kind => kind;

    public string Name => name;

    public string FullName => $"{kind}.{name}";

    public Origin Origin => origin;

    public IReadOnlyList<DssSetting> Settings => settings;

    public bool IsEnabled => Last("enabled")?.IsYes ?? true;

    /// <summary>Of a class that has no code to take them from.</summary>
    public int Phases => Whole("phases", kind == "fault" ? 1 : 3, 1, MaxPhases);

    public bool IsDelta => Last("conn")?.IsDelta == true;

    /// <summary>The terminals at which a control can switch it.</summary>
    public bool[] Switched { get; } = new bool[MaxTerminals];

    /// <summary>Whether a control opens it when OpenDSS solves, whatever closes it before.</summary>
    public bool IsHeldOpen { get; set; }

    /// <summary>Whether some conductors of a terminal were switched apart from the others.</summary>
    public bool IsPartlyOpen => Array.Exists(open, bits => bits is not (0 or uint.MaxValue));

    public void Add(DssSetting setting)
    {
        settings.Add(setting);
        frozen = null;
    }

    public void Replace(DssSetting[] all)
    {
        settings.Clear();
        settings.AddRange(all);
        frozen = null;
    }

    /// <summary>As it is now, for what takes its figures once and does not follow later edits.</summary>
    public DssElement Frozen()
    {
        if (frozen is null)
            (frozen = new(kind, name, origin)).Replace([.. settings]);
        return frozen;
    }

    /// <summary>Terminals count from 0. Conductors count from 1, and 0 is all.</summary>
    public void Switch(int terminal, int conductor, bool opens)
    {
        uint bits = conductor == 0 ? uint.MaxValue : 1u << (conductor - 1);
        open[terminal] = opens ? open[terminal] | bits : open[terminal] & ~bits;
    }

    /// <summary>Whether so many of a terminal's first conductors are all open.</summary>
    public bool IsOpen(int terminal, int conductors) => BitOperations.TrailingZeroCount(~open[terminal]) >= conductors;

    /// <summary>Whether a conductor, counted from 0, is open at a terminal.</summary>
    public bool IsCut(int terminal, int conductor) => (open[terminal] >> conductor & 1) == 1;

    /// <summary>Whichever of these properties was set last.</summary>
    public DssSetting? Last(params ReadOnlySpan<string> names)
    {
        for (int at = settings.Count - 1; at >= 0; at--)
        {
            if (names.Contains(settings[at].Name))
                return settings[at];
        }
        return null;
    }

    /// <summary>Its settings, by the command that made them. OpenDSS works some figures out at the end of each.</summary>
    public IEnumerable<IEnumerable<DssSetting>> Commands() => settings.GroupBy(setting => setting.Origin);

    public double Number(string property, double usual) => Last(property)?.Number() ?? usual;

    public int Whole(string property, int usual, int least, int most) => Last(property)?.Whole(least, most) ?? usual;

    public bool Says(string property) => Last(property)?.IsYes == true;

    /// <summary>In lower case; empty where it is not set.</summary>
    public string Word(string property) => Last(property)?.Word ?? "";
}
