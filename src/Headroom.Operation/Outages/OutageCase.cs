using Headroom.Operation.Assets.Generators;

namespace Headroom.Operation.Outages;

/// <summary>An outage in one scenario.</summary>
internal sealed class OutageCase
{
    /// <summary>A correction's cost is good to so many kW and this share.</summary>
    private const double CostErrorKw = 0.02, CostErrorShare = 1e-4;

    /// <summary>Where generators must be secure, what each gave.</summary>
    private readonly (int Bus, double Kw)[] secured;

    /// <param name="outage">What is out.</param>
    /// <param name="loading">The scenario.</param>
    /// <param name="before">The states of the plan's devices in normal operation.</param>
    public OutageCase(Outage outage, Loading loading, double[] before)
    {
        (Outage, Loading, Before) = (outage, loading, before);
        secured = outage.Model.Study.Contingencies!.Secure != Security.All ? [] :
        [
            .. from each in outage.Devices
               where each.Device is GeneratorDevice
               select (each.Device.Unit.Site, before[each.Column + GeneratorDevice.Kw]),
        ];
        FloorKw = LostKw(outage.Unreachable);
    }

    public Outage Outage { get; }

    public Loading Loading { get; }

    public double[] Before { get; }

    /// <summary>What is lost whatever is done.</summary>
    public double FloorKw { get; }

    /// <summary>By more than a correction's own error.</summary>
    public static bool IsDearer(double cost, double other) => cost > other + CostErrorKw + (CostErrorShare * other);

    /// <summary>The load of some buses; where generators must be secure, their output too.</summary>
    public double LostKw(int[] buses)
    {
        double kw = Loading.LoadKw(buses);
        foreach ((int bus, double outputKw) in secured)
            kw += buses.Contains(bus) ? outputKw : 0;
        return kw;
    }
}
