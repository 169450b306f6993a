namespace Headroom.Formats.Inputs;

internal static class FaultCollection
{
    /// <summary>Runs one step of reading. If it fails, its faults join the others, and it gives null.</summary>
    public static T? Collect<T>(this List<Fault> faults, Func<T> read)
        where T : class
    {
        try
        {
            return read();
        }
        catch (InputException exception)
        {
            faults.AddRange(exception.Faults);
            return null;
        }
    }
}
