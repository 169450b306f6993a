using Headroom.Formats.Inputs;

namespace Headroom.Formats.Results;

internal static class ResultFolder
{
    /// <summary>
    /// Writes every file under a hidden name and flushes it to the disk, and only then renames each, in order. So a
    /// failure while writing leaves the folder as it was, and a crash leaves no file that is cut short.
    /// </summary>
    /// <exception cref="InputException">The folder cannot be written, or the disk is full.</exception>
    public static void Write(string folder, IEnumerable<ResultFile> files)
    {
        List<(string Partial, string Final)> written = [];
        try
        {
            Directory.CreateDirectory(folder);
            foreach (ResultFile file in files)
            {
                string partial = Path.Combine(folder, $".{file.Name}.partial");
                using FileStream stream = new(partial, FileMode.Create, FileAccess.Write, FileShare.None);
                written.Add((partial, Path.Combine(folder, file.Name)));
                file.Write(stream);
                stream.Flush(flushToDisk: true);
            }
            foreach ((string partial, string final) in written)
                File.Move(partial, final, overwrite: true);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                folder,
                "",
                $"the files cannot be written: {exception.Message.TrimEnd('.')}",
                "Check the free space and permissions, close the files in other programs, and give the same command again");
        }
        finally
        {
            foreach ((string partial, _) in written)
                Discard(partial);
        }
    }

    private static void Discard(string partial)
    {
        try
        {
            File.Delete(partial);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            // The first failure is the one to report, and the next attempt replaces this file.
        }
    }
}
