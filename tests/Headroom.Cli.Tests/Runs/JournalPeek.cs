using System.Text.Json;
using Headroom.Cluster.Storage;
using Headroom.Testing;
using Microsoft.Data.Sqlite;

namespace Headroom.Cli.Tests.Runs;

/// <summary>Watches a run from outside, through the status that it keeps in its journal.</summary>
internal static class JournalPeek
{
    public static async Task<StudyStatus> UntilAsync(Tool run, string folder, Func<StudyStatus, bool> accept) =>
        (
            await Wait.ForAsync(
                () =>
                    run.HasExited
                        ? throw new InvalidOperationException($"The run has ended: {run.Errors}")
                        : Task.FromResult(Read(folder)),
                status => status is not null && accept(status)))!;

    private static StudyStatus? Read(string folder)
    {
        using SqliteConnection connection = new($"Data Source={Path.Combine(folder, "journal.db")};Mode=ReadOnly;Pooling=false");
        try
        {
            connection.Open();
            using SqliteCommand command = new("SELECT status FROM headroom_studies WHERE campaign = ''", connection);
            return command.ExecuteScalar() is string json
                ? JsonSerializer.Deserialize(json, StatusJson.Default.StudyStatus)
                : null;
        }
        catch (SqliteException)
        {
            // The run has not made its tables yet.
            return null;
        }
    }
}
