using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Orleans.Connections.Security;
using Sfls.Algorithms;
using Sfls.Common;

namespace Sfls.Silo.Security;

/// <summary>Mutual TLS: a member of the cluster is whoever holds a certificate from the cluster's own authority.</summary>
internal static class Certificates
{
    public const string Name = "sfls";
    private const string Authority = "ca.crt", Certificate = "node.crt", Key = "node.key";
    private const string ServerUse = "1.3.6.1.5.5.7.3.1", ClientUse = "1.3.6.1.5.5.7.3.2";

    /// <summary>Makes an authority and one certificate from it. The authority's key is not kept, so it can sign no other.</summary>
    public static void Create(string folder, int days)
    {
        if (new[] { Authority, Certificate, Key }.FirstOrDefault(file => File.Exists(Path.Combine(folder, file))) is { } existing)
        {
            throw new InputException($"{Path.Combine(folder, existing)} exists already. Choose an empty folder.");
        }

        DateTimeOffset from = DateTimeOffset.UtcNow.AddDays(-1), until = DateTimeOffset.UtcNow.AddDays(days);
        using ECDsa authorityKey = ECDsa.Create(ECCurve.NamedCurves.nistP256), key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var founding = new CertificateRequest($"CN={Name} cluster {Guid.NewGuid():N}", authorityKey, HashAlgorithmName.SHA256);
        founding.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority(0));
        founding.CertificateExtensions.Add(new X509KeyUsageExtension(X509KeyUsageFlags.KeyCertSign, critical: true));
        using X509Certificate2 authority = founding.CreateSelfSigned(from, until);

        var request = new CertificateRequest($"CN={Name}", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForEndEntity());
        request.CertificateExtensions.Add(new X509EnhancedKeyUsageExtension([new Oid(ServerUse), new Oid(ClientUse)], critical: false));
        using X509Certificate2 certificate = request.Create(authority, from, until, RandomNumberGenerator.GetBytes(16));

        Directory.CreateDirectory(folder);
        File.WriteAllText(Path.Combine(folder, Authority), authority.ExportCertificatePem() + "\n");
        File.WriteAllText(Path.Combine(folder, Certificate), certificate.ExportCertificatePem());
        PrivateFile.Write(Path.Combine(folder, Key), key.ExportPkcs8PrivateKeyPem());
    }

    public static Action<TlsOptions> Load(string folder)
    {
        if (!Directory.Exists(folder))
        {
            throw new InputException($"--tls {folder}: there is no such folder. Copy it from another silo, or make one with 'sfls certs'.");
        }

        X509Certificate2Collection authorities = [];
        X509Certificate2 own;
        try
        {
            // Several authorities let a cluster change its certificates one silo at a time.
            authorities.ImportFromPemFile(Path.Combine(folder, Authority));
            using var pem = X509Certificate2.CreateFromPemFile(Path.Combine(folder, Certificate), Path.Combine(folder, Key));
            // Windows cannot use a key that came straight from PEM for TLS.
            own = X509CertificateLoader.LoadPkcs12(pem.Export(X509ContentType.Pkcs12), null);
        }
        catch (Exception failure)
            when (failure is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            throw new InputException(
                $"--tls {folder} needs {Authority}, {Certificate} and {Key}, as sfls certs makes them: {failure.Message}");
        }

        if (!IsIssuedBy(authorities, own))
        {
            throw new InputException($"--tls {folder}: {Certificate} has expired, or does not come from {Authority}.");
        }

        return options =>
        {
            options.LocalCertificate = own;
            options.ClientCertificateMode = options.RemoteCertificateMode = RemoteCertificateMode.RequireCertificate;
            options.RemoteCertificateValidation = (remote, _, _) => IsIssuedBy(authorities, remote);
            options.OnAuthenticateAsClient = (_, client) => client.TargetHost = Name;
        };
    }

    private static bool IsIssuedBy(X509Certificate2Collection authorities, X509Certificate2 certificate)
    {
        using var chain = new X509Chain();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.CustomTrustStore.AddRange(authorities);
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
        return chain.Build(certificate);
    }
}
