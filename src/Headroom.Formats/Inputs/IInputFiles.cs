namespace Headroom.Formats.Inputs;

/// <summary>
/// The only way that a reader reaches a file, so that a study can be recorded from the disk once, and read
/// afterwards from its journal or upload alone. Paths use '/', and are relative to the first file's folder.
/// </summary>
internal interface IInputFiles
{
    /// <summary>The content of a file, or null where there is none.</summary>
    byte[]? Read(string path);

    /// <summary>The names of the files in a folder, in ordinal order; null where there is no such folder.</summary>
    IReadOnlyList<string>? List(string folder);

    /// <summary>The names of the folders in a folder, in ordinal order.</summary>
    IReadOnlyList<string> Folders(string folder) => [];
}
