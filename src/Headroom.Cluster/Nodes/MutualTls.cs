using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Headroom.Formats.Inputs;

namespace Headroom.Cluster.Nodes;

/// <summary>A node's certificate, and the authority whose certificates it admits. Names are not compared.</summary>
internal sealed record MutualTls(X509Certificate2 Certificate, X509Certificate2Collection Authorities)
{
    public static X509Certificate2 LoadCertificate(string certificatePath, string keyPath) =>
        Load(
            $"{certificatePath} and {keyPath}",
            () =>
            {
                using X509Certificate2 pem = X509Certificate2.CreateFromPemFile(certificatePath, keyPath);
                // Windows cannot use a key for TLS straight from PEM.
                return X509CertificateLoader.LoadPkcs12(pem.Export(X509ContentType.Pkcs12), null);
            });

    public static X509Certificate2Collection LoadAuthorities(string path) => Load(path, () =>
    {
        X509Certificate2Collection authorities = [];
        authorities.ImportFromPemFile(path);
        return authorities.Count > 0 ? authorities : throw new CryptographicException("it holds no certificate");
    });

    /// <summary>Whether a certificate is in date and leads to one of the authorities. Nothing is fetched.</summary>
    public static bool IsSigned(X509Certificate2? certificate, X509Certificate2Collection authorities)
    {
        using X509Chain chain = new();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.CustomTrustStore.AddRange(authorities);
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
        return certificate is not null && chain.Build(certificate);
    }

    private static T Load<T>(string files, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception exception)
            when (exception is CryptographicException or IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(
                files,
                "",
                $"this cannot be used for TLS: {exception.Message.TrimEnd('.')}",
                "Give PEM files, with a key that has no password");
        }
    }
}
