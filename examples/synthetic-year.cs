#:property PublishAot=false

// Writes synthetic-year.csv: 8760 hours of load and solar output, made up by a seeded model, not measured anywhere.
//
//   dotnet run examples/synthetic-year.cs [SEED] > examples/synthetic-year.csv
//
// Sun: a panel that faces south, tilted at its latitude of 24 degrees, under an air mass that dims the beam.
// Cloud: a level for each day that remembers the day before, and passing cloud from hour to hour.
// Load: a working-day shape with an afternoon and an evening peak, quieter weekends, and cooling on hot, bright days.
// Load is a share of its yearly peak, and pv a share of the plant's rating. Times are solar time, with no change of clocks.

const double Latitude = 24 * Math.PI / 180;

Random random = new(args.Length > 0 ? int.Parse(args[0], provider: null) : 1);
List<(DateTime Time, double Load, double Pv)> hours = [];
double weather = 0, warmth = 0, passingCloud = 0, chatter = 0;
for (DateTime day = new(2025, 1, 1); day.Year == 2025; day = day.AddDays(1))
{
    double summer = Math.Cos(2 * Math.PI * (day.DayOfYear - 200) / 365);
    weather = Wander(weather, memory: 0.55);
    warmth = Wander(warmth, memory: 0.8);
    for (int hour = 0; hour < 24; hour++)
    {
        double middle = hour + 0.5;
        passingCloud = Wander(passingCloud, memory: 0.7);
        chatter = Wander(chatter, memory: 0.85);
        double clearness = 0.12 + (0.88 / (1 + Math.Exp(-(0.9 + (0.4 * summer) + (1.7 * weather) + (0.7 * passingCloud)))));
        double celsius =
            23 + (6 * summer) + (1.8 * warmth) + ((1.5 + (2.5 * clearness)) * Math.Cos(2 * Math.PI * (middle - 14.5) / 24));
        double pv = ClearSky(day.DayOfYear, middle) * clearness * (1 - (0.003 * (celsius - 10)));
        hours.Add((day.AddHours(hour), Load(day.DayOfWeek, middle, celsius) * (1 + (0.02 * chatter)), pv));
    }
}

double peak = hours.Max(hour => hour.Load);
Console.Write(
    "time,load,pv\n" + string.Concat(hours.Select(hour => $"{hour.Time:s},{hour.Load / peak:0.####},{hour.Pv:0.####}\n")));

// One step of a first-order autoregression with a variance of 1.
double Wander(double last, double memory)
{
    double normal = Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());
    return (memory * last) + (Math.Sqrt(1 - (memory * memory)) * normal);
}

static double ClearSky(int dayOfYear, double hour)
{
    double declination = 23.45 * Math.PI / 180 * Math.Sin(2 * Math.PI * (284 + dayOfYear) / 365);
    double onPanel = Math.Cos(declination) * Math.Cos(2 * Math.PI * (hour - 12) / 24);
    double sineOfHeight = (Math.Sin(Latitude) * Math.Sin(declination)) + (Math.Cos(Latitude) * onPanel);
    double beam = sineOfHeight > 0 ? 1.35 * Math.Pow(0.7, Math.Pow(1 / sineOfHeight, 0.68)) : 0;
    return beam * (Math.Max(0, onPanel) + 0.1);
}

static double Load(DayOfWeek weekday, double hour, double celsius)
{
    double work = weekday switch { DayOfWeek.Sunday => 0.35, DayOfWeek.Saturday => 0.6, _ => 1 };
    double Peak(double at, double width) => Math.Exp(-Math.Pow((hour - at) / width, 2));
    double activity = 0.42 + (work * ((0.2 * Peak(10, 2.6)) + (0.2 * Peak(15, 2.8)))) + (0.22 * Peak(19.5, 2.6));
    return activity * (1 + (0.035 * Math.Max(0, celsius - 23)) + (0.01 * Math.Max(0, 16 - celsius)));
}
