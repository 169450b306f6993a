using System.Text.Json;
using Headroom.Cluster.Results;
using Headroom.Cluster.Storage;
using Headroom.Cluster.Submissions;
using Headroom.Cluster.Wire;
using Headroom.Formats.Inputs;
using Headroom.Formats.Plans;
using Headroom.Formats.Results;

namespace Headroom.Engine.Folders;

/// <summary>A folder that belongs to one study, and to one process at a time. Old and new results never mix in it.</summary>
internal sealed class OutputFolder(string path) : IDisposable
{
    private const string ResultName = "result.json";

    /// <summary>All that --fresh may delete. run.json, which names the study, goes last.</summary>
    private static readonly string[] Ours =
        [ResultName, Comparison.FileName, "front.csv", OperationCsv.FileName, "voltages.csv", "loadings.csv",
            "phase_voltages.csv",
            "phase_currents.csv",
            "contingencies.csv", "report.html", RunFile.Name];

    /// <summary>The same where run.json names a question. A search may have been run into a folder that held a map.</summary>
    private static readonly string[] OursOfQuestions =
        [CapacityFiles.JsonName, CapacityFiles.CsvName, CapacityGeoJson.Name, QueueFiles.JsonName, QueueFiles.CsvName, .. Ours];

    /// <summary>Holds the folder's lock. The file itself is made only by a run in this process.</summary>
    public SqliteDatabase Journal { get; } = new(Path.Combine(path, "journal.db"));

    /// <summary>
    /// Refuses a folder that holds another study, naming what differs where <paramref name="submission"/> is known.
    /// </summary>
    public async Task ClaimAsync(string id, Submission? submission, bool fresh, CancellationToken token)
    {
        try
        {
            if (fresh)
            {
                Clear(path);
                Journal.Erase();
                return;
            }
            if (File.Exists(Journal.Name))
                await CheckJournalAsync(id, submission, token);
            if (ReadRun(path) is { } run
                    ? run.Id != id
                    : Array.Exists([ResultName, Comparison.FileName], name => File.Exists(Path.Combine(path, name))))
                throw Occupied("");
        }
        catch (Exception exception) when (Journal.Explain(exception) is { } explained)
        {
            throw explained;
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            throw new InputException(path, "", $"it cannot be used: {exception.Message.TrimEnd('.')}", "Check its permissions");
        }
    }

    /// <summary>
    /// run.json comes first, to mark the folder as this study's, and the main file last, to mark it as complete.
    /// </summary>
    public void Download(StudyStatus status, Action<string, Stream> copy)
    {
        if (status.Files.FirstOrDefault(file => file.Split('/') is { Length: > 2 } || !file.Split('/').All(IsPlain)) is { } odd)
            throw new InputException(
                Wording.Short(odd), "", "the server names a result file outside the folder", "Check the server");
        ILookup<string, string> folders = status.Files.ToLookup(file => InputPath.Split(file).Folder);
        Write("", folders[""].Where(file => file == RunFile.Name));
        foreach (IGrouping<string, string> folder in folders.OrderBy(folder => folder.Key == ""))
            Write(folder.Key, folder.Where(file => file != RunFile.Name));

        void Write(string folder, IEnumerable<string> files) => ResultFolder.Write(
            Path.Combine(path, folder),
            files.Select(file => new ResultFile(InputPath.Split(file).Name, target => copy(file, target)))
                .OrderBy(file => file.Name is ResultName or Comparison.FileName or CapacityFiles.JsonName));
    }

    /// <summary>The full operation.csv may be larger than any database should hold, so it goes straight to the disk.</summary>
    public void WriteAllScenarios(Submission submission, StudyStatus status, CancellationToken token)
    {
        for (int member = 0; member < submission.Count; member++)
        {
            (Model.Studies.Study study, string folder) =
                (submission.Study(member), Path.Combine(path, submission.File.Cases[member].Folder));
            if (study.Scenarios.Count <= OperationCsv.MaxScenariosInFull
                || status.Studies.ElementAtOrDefault(member)?.State == State.Failed)
                continue;
            Model.Plans.Plan plan = PlanReader.Read(new DiskFiles(folder), ResultName, study).Plan;
            ResultFolder.Write(folder, [OperationCsv.Of(study, plan, ResultJob.Rows(study, plan, null, asGiven: false, token))]);
        }
    }

    public void Dispose() => Journal.Dispose();

    private static bool IsPlain(string name) =>
        name is [not '.', ..] && name.All(c => char.IsAsciiLetterOrDigit(c) || c is '.' or '-' or '_');

    private static Run? ReadRun(string folder)
    {
        string file = Path.Combine(folder, RunFile.Name);
        try
        {
            return File.Exists(file) ? JsonSerializer.Deserialize<Run>(File.ReadAllText(file), JsonSerializerOptions.Web) : null;
        }
        catch (JsonException)
        {
            return new Run(null, null, null);
        }
    }

    private static void Clear(string folder)
    {
        Run? run = ReadRun(folder);
        string[] ours = run?.Question is null ? Ours : OursOfQuestions;
        foreach (string inner in (run?.Folders ?? []).Where(IsPlain).Select(name => Path.Combine(folder, name))
            .Where(Directory.Exists))
        {
            Array.ForEach(ours, name => File.Delete(Path.Combine(inner, name)));
            if (!Directory.EnumerateFileSystemEntries(inner).Any())
                Directory.Delete(inner);
        }
        Array.ForEach(ours, name => File.Delete(Path.Combine(folder, name)));
    }

    private async Task CheckJournalAsync(string id, Submission? submission, CancellationToken token)
    {
        await Journal.PrepareAsync(token);
        FileStore files = new(Journal);
        if (await files.SubmissionsAsync(token) is [string other, ..] stored && !stored.Contains(id))
        {
            Inputs earlier = await SubmissionStore.ReadAsync(files, other, token);
            throw Occupied(submission is null ? "" : $" ({string.Join("; ", submission.ChangesSince(earlier))})");
        }
    }

    private InputException Occupied(string how) =>
        new(path, "", $"this folder holds a different study{how}",
            "Choose another with --out, or discard that study with --fresh");

    private sealed record Run(string? Id, string? Question, string[]? Folders);
}
