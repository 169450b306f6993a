using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;
using Headroom.Cluster.Storage;
using Headroom.Cluster.Wire;
using Headroom.Report;

namespace Headroom.Web.Api;

/// <summary>
/// Links to reports. A browser that follows a link sends no token, so the link holds a key instead, which opens the
/// reports of one study or campaign until the end of the next day (UTC). The key is in the path, so that a campaign's
/// relative links keep it.
/// </summary>
internal sealed class ReportLinks(string? token, TimeProvider clock)
{
    private long Today => clock.GetUtcNow().ToUnixTimeSeconds() / (long)TimeSpan.FromDays(1).TotalSeconds;

    /// <summary>The status with a link for each report that it has.</summary>
    public StudyStatus AddTo(StudyStatus status) => status with
    {
        ReportUrl = status.State != State.Finished ? null
            : token is null ? $"studies/{status.Id}/results/{ReportWriter.FileName}"
            : $"reports/{status.Id}/{Key(token, status.Id, Today)}/{ReportWriter.FileName}",
        Studies = [.. status.Studies.Select(AddTo)],
    };

    public bool Opens(string key, string id, string file) =>
        token is not null && file.Split('/')[^1] == ReportWriter.FileName
        && Array.Exists([Today - 1, Today], day => RequestGuard.Same(key, Key(token, id, day)));

    private static string Key(string token, string id, long day) => Base64Url.EncodeToString(
        HMACSHA256.HashData(Encoding.UTF8.GetBytes(token), Encoding.UTF8.GetBytes($"report {day} {id}")));
}
