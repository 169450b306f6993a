using System.Net;
using Headroom.Cluster.Submissions;
using Headroom.Formats.Inputs;

namespace Headroom.Engine;

/// <summary>A checked study, evaluation or campaign. It holds every file that it names, and never reads them again.</summary>
public sealed class Study
{
    internal Study(Func<Submission> load)
    {
        try
        {
            Submission = load();
        }
        catch (InputException exception)
        {
            throw new InvalidInputException(exception);
        }
    }

    /// <summary>A hash of the inputs, by which a journal or a cluster knows this study.</summary>
    public string Id => Submission.Id;

    /// <summary>The file's <c>name</c>, or else the file's own name.</summary>
    public string Name => Submission.File.Name;

    /// <summary>What was assumed while reading the inputs.</summary>
    public IReadOnlyList<string> Warnings => [.. Submission.Warnings.Select(warning => warning.ToString())];

    internal Submission Submission { get; }

    /// <summary>Reads a study or campaign.</summary>
    /// <param name="path">Of the study file.</param>
    /// <param name="seed">Overrides <c>search.seed</c>.</param>
    /// <exception cref="InvalidInputException">With every fault that was found.</exception>
    public static Study Load(string path, long? seed = null) => new(() => Submission.Load(path, seed));

    /// <summary>Reads a study or campaign with one plan, to be operated over all the scenarios of each study.</summary>
    /// <param name="path">Of the study file.</param>
    /// <param name="planPath">Of a plan as JSON, or of a <c>result.json</c>, whose recommended plan is taken.</param>
    /// <exception cref="InvalidInputException">With every fault that was found.</exception>
    public static Study LoadEvaluation(string path, string planPath) => new(() => Submission.Load(path, null, planPath));

    /// <summary>
    /// Runs it to its end, and writes the result files. After an interruption, the same call goes on where it stopped.
    /// </summary>
    /// <param name="folder">Receives the result files and, unless a server is named, the journal.</param>
    /// <param name="options">Null runs it in this process, on every core.</param>
    /// <param name="token">Saves the work and stops. A study on a server goes on there.</param>
    /// <exception cref="InvalidInputException">
    /// The folder is in use, full, or holds another study, or the server refuses.
    /// </exception>
    /// <exception cref="RunFailedException">The study failed or was cancelled, or the server stayed away.</exception>
    public async Task<Outcome> RunAsync(string folder, RunOptions? options = null, CancellationToken token = default)
    {
        try
        {
            // The caller's synchronisation context must not be captured, nor its thread held while the actors start.
            return await Task.Run(
                () => Runner.RunAsync(Submission, folder, options ?? new(), token), token).ConfigureAwait(false);
        }
        catch (InputException exception)
        {
            throw new InvalidInputException(exception);
        }
        catch (WebException exception)
        {
            throw new RunFailedException(exception.Message);
        }
    }
}
