using System.Security.Cryptography.X509Certificates;

namespace Headroom.Web.Api;

/// <summary>Where the API listens, and what it admits. It is not a record, so that printing it cannot show the token.</summary>
internal sealed class ApiOptions
{
    public Uri Url { get; init; } = new("http://127.0.0.1:8080");

    public string? Token { get; init; }

    /// <summary>For an https URL.</summary>
    public X509Certificate2? Certificate { get; init; }

    public int MaxUploadMb { get; init; } = 512;

    public int MaxQueued { get; init; } = 1000;

    /// <summary>Waives the rule that a node without a token answers only to the names of the loopback address.</summary>
    public bool Insecure { get; init; }
}
