namespace Headroom.Formats.Answers;

/// <summary>What a step of the switching order is worth.</summary>
internal static class StepWords
{
    public static string Worth(Study study, SwitchingStep step)
    {
        double kw = Math.Abs(step.SavedKw), money = Costs.HoursPerYear * study.Costs.EnergyPerKwh * kw;
        string losses = $"{(step.SavedKw < 0 ? "adds" : "saves")} {Words.YearlyEnergy(kw)} in losses "
            + $"({Words.Money(money, study.Costs.Currency)} a year)";
        string worth = step.Purpose switch
        {
            StepPurpose.Limits => $"relieves a limit, and {losses}",
            StepPurpose.Device => $"frees the branch for its device, and {losses}",
            _ => losses,
        };
        return step.OpensFirst ? $"OPEN FIRST, which cuts off load: the two supplies are out of phase. It {worth}" : worth;
    }
}
