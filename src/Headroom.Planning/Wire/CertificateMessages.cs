using Headroom.Model.Plans;
using Headroom.Model.Results;
using Headroom.Search;

namespace Headroom.Planning.Wire;

internal static class CertificateMessages
{
    public static CertificateData ToData(this Certificate certificate) => new()
    {
        Plan = certificate.Plan.ToData(),
        Score = certificate.Score,
        Bound = certificate.Bound,
        Seconds = certificate.Seconds,
        State = (int)certificate.State,
        Resumed = certificate.Resumed,
        ConeIsLoose = certificate.ConeIsLoose,
    };

    public static Certificate ToCertificate(this CertificateData data) => new(data.Plan.ToPlan(), data.Score)
    {
        Bound = data.Bound,
        Seconds = data.Seconds,
        State = (CertificateState)data.State,
        Resumed = data.Resumed,
        ConeIsLoose = data.ConeIsLoose,
    };
}
