using System.Buffers.Binary;
using System.Collections.Immutable;
using System.Security.Cryptography;
using System.Text;

namespace Headroom.Formats.Inputs;

/// <summary>
/// A study with every file that it names, in memory. A path here is only a name: one that is absolute, or climbs
/// with '..', finds what the bundle holds under that name or nothing, and never reaches a disk.
/// </summary>
internal sealed class InputBundle : IInputFiles
{
    /// <param name="entry">The path of the study file.</param>
    /// <param name="files">By path. The bundle keeps the arrays, which must not change afterwards.</param>
    public InputBundle(string entry, IEnumerable<KeyValuePair<string, byte[]>> files)
    {
        var builder = ImmutableSortedDictionary.CreateBuilder<string, byte[]>(StringComparer.Ordinal);
        foreach ((string path, byte[] content) in files)
        {
            if (!builder.TryAdd(InputPath.Normalize(path), content))
                throw new InputException(path, "", "two files have this path", "Send each file once");
        }
        Entry = InputPath.Normalize(entry);
        Files = builder.ToImmutable();
        Hash = Digest();
    }

    public string Entry { get; }

    /// <summary>In ordinal order of their paths.</summary>
    public IReadOnlyDictionary<string, byte[]> Files { get; }

    /// <summary>SHA-256 of the entry, paths and contents, in hex. Journals store it, so its definition is fixed.</summary>
    public string Hash { get; }

    public byte[]? Read(string path) => Files.GetValueOrDefault(InputPath.Normalize(path));

    public IReadOnlyList<string>? List(string folder)
    {
        string wanted = InputPath.Normalize(folder);
        string[] names = [.. Files.Keys.Select(InputPath.Split).Where(file => file.Folder == wanted).Select(file => file.Name)];
        return names.Length > 0 ? names : null;
    }

    public IReadOnlyList<string> Folders(string folder)
    {
        string start = InputPath.Normalize(folder) is { Length: > 0 } own ? $"{own.TrimEnd('/')}/" : "";
        return
        [
            .. Files.Keys.Where(path => path.StartsWith(start, StringComparison.Ordinal))
                .Select(path => path[start.Length..].Split('/'))
                .Where(parts => parts.Length > 1).Select(parts => parts[0]).Distinct().Order(StringComparer.Ordinal),
        ];
    }

    /// <summary>What differs from an earlier bundle, such as "year.csv has changed"; empty where the hashes agree.</summary>
    public IReadOnlyList<string> ChangesSince(InputBundle earlier)
    {
        List<string> changes = Entry == earlier.Entry ? [] : [$"the study file is {Entry}, and was {earlier.Entry}"];
        foreach (string path in Files.Keys.Union(earlier.Files.Keys))
        {
            if (!Files.TryGetValue(path, out byte[]? now))
                changes.Add($"{path} is no longer used");
            else if (!earlier.Files.TryGetValue(path, out byte[]? before))
                changes.Add($"{path} is new");
            else if (!now.AsSpan().SequenceEqual(before))
                changes.Add($"{path} has changed");
        }
        return changes;
    }

    private string Digest()
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        Append(Encoding.UTF8.GetBytes(Entry));
        foreach ((string path, byte[] content) in Files)
        {
            Append(Encoding.UTF8.GetBytes(path));
            Append(content);
        }
        return Convert.ToHexStringLower(hash.GetHashAndReset());

        void Append(byte[] bytes)
        {
            Span<byte> length = stackalloc byte[sizeof(long)];
            BinaryPrimitives.WriteInt64LittleEndian(length, bytes.Length);
            hash.AppendData(length);
            hash.AppendData(bytes);
        }
    }
}
