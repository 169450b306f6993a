using Headroom.Model.Studies;

namespace Headroom.Operation;

/// <summary>
/// Turns readings into violations: positive past a limit, relative to it for voltage and current, and relative to the network's
/// load for powers. A power may pass its limit by a few watts, since a limit of 0 is often met exactly.
/// </summary>
internal sealed class LimitBand
{
    /// <summary>How far inside a limit on voltage or current a step aims, so that it lands within it.</summary>
    public const double Aim = 1e-6;

    private readonly double slackKw;

    private LimitBand(Study study, double margin, double slackKw)
    {
        this.slackKw = slackKw;
        Limits = study.Limits;
        MinVoltagePu = Limits.MinVoltagePu * (1 + margin);
        MaxVoltagePu = Limits.MaxVoltagePu * (1 - margin);
        MaxLoading = 1 - margin;
        ScaleKw = Math.Max(1000, study.Network.NominalLoadKw);
    }

    public Limits Limits { get; }

    public double MinVoltagePu { get; }

    public double MaxVoltagePu { get; }

    public double MaxLoading { get; }

    public double ScaleKw { get; }

    /// <summary>The counterpart of <see cref="Aim"/> for powers: the limit itself.</summary>
    public double PowerAim => slackKw / ScaleKw;

    /// <summary>The limits as they are judged. The margin only forgives rounding where a bus stands exactly on one.</summary>
    public static LimitBand Of(Study study) => new(study, -1e-12, 0.005);

    /// <summary>A little narrower, so that operation finds room in a plan that was sized to the edge.</summary>
    public static LimitBand ForSizing(Study study) => new(study, 2 * Aim, 0.002);

    public double LowVoltage(double voltage2) => MinVoltagePu > 0 ? 1 - (Math.Sqrt(Math.Min(voltage2, 4)) / MinVoltagePu) : -1;

    public double HighVoltage(double voltage2) => (Math.Sqrt(voltage2) / MaxVoltagePu) - 1;

    public double Current(double loading2) => Math.Sqrt(loading2) - MaxLoading;

    public double Export(double importKw) => Limits.ExportKw is { } limitKw ? Power(-importKw - limitKw) : -1;

    public double Backfeed(double demandKw) => Limits.BusBackfeed ? -1 : Power(-demandKw);

    public double Overcompensation(double demandKvar) => Limits.Overcompensation ? -1 : Power(-demandKvar);

    public double Power(double pastKw) => (pastKw - slackKw) / ScaleKw;
}
