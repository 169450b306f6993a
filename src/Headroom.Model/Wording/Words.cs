using System.Globalization;
using Headroom.Grid.Networks;
using Headroom.Model.Scenarios;

namespace Headroom.Model.Wording;

/// <summary>Numbers, lists and places as they stand in a sentence.</summary>
internal static class Words
{
    private const int LongestList = 12;

    /// <summary>Rounded for reading: whole from 1,000 up, and with more decimals the smaller it is.</summary>
    public static string Number(double value) => (Math.Abs(value) < 5e-5 ? 0 : value).ToString(
        Math.Abs(value) switch { >= 1000 => "#,0", >= 10 => "0.#", >= 1 => "0.##", _ => "0.####" }, CultureInfo.InvariantCulture);

    /// <summary>A value that the user typed, with all its digits.</summary>
    public static string Exact(double value) => value.ToString("#,0.########", CultureInfo.InvariantCulture);

    public static string Power(double kw) =>
        Math.Abs(kw) >= 1000 ? string.Create(CultureInfo.InvariantCulture, $"{kw / 1000:#,0.##} MW") : $"{Number(kw)} kW";

    /// <summary>A number with its unit, where that is one that is spoken.</summary>
    public static string Amount(double value, string unit) => unit switch
    {
        "" or "index" or "share" or "count" => Number(value),
        "pu" => string.Create(CultureInfo.InvariantCulture, $"{value:0.00##} pu"),
        _ => $"{Number(value)} {unit}",
    };

    /// <summary>Whole from 10 up. The currency is empty where the study names none.</summary>
    public static string Money(double amount, string currency) =>
        $"{Number(Math.Round(amount, Math.Abs(amount) < 10 ? 2 : 0))} {currency}".TrimEnd();

    /// <summary>"0.06 EUR per kWh", with all the digits that the user typed.</summary>
    public static string Price(double price, string currency, string per) =>
        $"{$"{Exact(price)} {currency}".TrimEnd()} per {per}";

    /// <summary>The energy of a mean power.</summary>
    public static string YearlyEnergy(double meanKw) => $"{Number(meanKw * ScenarioSettings.HoursPerYear / 1000)} MWh a year";

    /// <summary>"for 88 hours a year", of scenarios with this share of the weight.</summary>
    public static string Duration(ScenarioSettings scenarios, double share)
    {
        double hours = share * ScenarioSettings.HoursPerYear;
        string number = Number(Math.Round(hours, hours < 10 ? 2 : 0));
        return scenarios.Count == 1 ? "in the study's one scenario" : $"for {number} {(number == "1" ? "hour" : "hours")} a year";
    }

    public static string Percent(double share) => $"{Number(100 * share)} %";

    public static string Capitalised(string text) => char.ToUpperInvariant(text[0]) + text[1..];

    /// <summary>A label within a sentence. One that starts with an abbreviation keeps it.</summary>
    public static string Uncapitalised(string text) => char.IsUpper(text[1]) ? text : char.ToLowerInvariant(text[0]) + text[1..];

    public static string Count(long count, string noun) => $"{Number(count)} {(count == 1 ? noun : Plural(noun))}";

    public static string Plural(string noun) => noun switch
    {
        [.., 's'] or [.., 'c' or 's', 'h'] => noun + "es",
        [.., not ('a' or 'e' or 'o' or 'u'), 'y'] => noun[..^1] + "ies",
        _ => noun + "s",
    };

    /// <summary>"a, b and c"; a long list ends in the number left out.</summary>
    public static string List(IEnumerable<string> items)
    {
        string[] all = [.. items];
        if (all.Length > LongestList)
            all = [.. all[..(LongestList - 2)], $"{Number(all.Length - LongestList + 2)} more"];
        return all.Length < 2 ? string.Concat(all) : $"{string.Join(", ", all[..^1])} and {all[^1]}";
    }

    public static string Bus(Network network, int bus) =>
        network.Buses[bus] is { Label: { } label } named && label != named.Id
            ? $"bus {named.Id} (named \"{label}\")"
            : $"bus {network.Buses[bus].Id}";

    public static string Branch(Network network, Branch line) =>
        $"branch {line.Id} (bus {network.Buses[line.From].Id} to {network.Buses[line.To].Id})";

    /// <summary>"0.95 to 1.05 pu", or where buses differ, each band with its number of buses.</summary>
    public static string Bands(Network network)
    {
        KeyValuePair<VoltageBand, int>[] bands =
            [.. network.LimitedBuses().DefaultIfEmpty(network.Buses[0]).CountBy(bus => bus.Band)];
        string Share(int buses) => bands.Length > 1 ? $" ({Count(buses, "bus")})" : "";
        return List(bands.OrderByDescending(band => band.Value)
            .Select(band => $"{Exact(band.Key.MinPu)} to {Exact(band.Key.MaxPu)} pu{Share(band.Value)}"));
    }

    /// <summary>"T1 and T2 within 0.99 to 1.01 pu", for each band that regulators hold.</summary>
    public static IEnumerable<string> Regulators(Network network) =>
        from tap in network.RegulatedTaps()
        let regulator = tap.Changer.Regulator!
        group tap by $"{Exact(regulator.MinPu)} to {Exact(regulator.MaxPu)} pu" into band
        select $"{List([.. band.SelectMany(tap => tap.Ids)])} within {band.Key}";

    /// <summary>"on 3 June 2024 at 12:00" or "in scenario 4"; empty where there is no scenario to tell apart.</summary>
    public static string When(ScenarioSettings scenarios, long scenario)
    {
        if (scenario < 0 || scenarios.Count == 1)
            return "";
        if (scenarios.Sample is not null)
            return $"in sampled scenario {Number(scenario + 1)}";
        return scenarios.Table.Times is { } times
            ? times[(int)scenario].ToString("'on' d MMMM yyyy 'at' HH:mm", CultureInfo.InvariantCulture)
            : $"in scenario {Number(scenario + 1)}";
    }
}
