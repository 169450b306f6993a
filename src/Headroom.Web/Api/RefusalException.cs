namespace Headroom.Web.Api;

/// <summary>A request that is answered with problem details.</summary>
internal sealed class RefusalException(int status, string title, string detail) : Exception(detail)
{
    public int Status => status;

    public string Title => title;
}
