using System.Globalization;
using Sfls.Common;
using Sfls.Storage.Records;

namespace Sfls.Storage.Stores;

/// <summary>How to reach the silo of an embedded store. The cluster id is new each run, so a stale address reaches nobody.</summary>
internal sealed record EmbeddedAddress(int GatewayPort, string ClusterId, bool ServesAll);

/// <summary>The right to run an embedded store's one silo. The system frees it when its process dies.</summary>
internal sealed class StoreLock(FileStream file, EmbeddedLocation location) : IDisposable
{
    private const int AddressVersion = 1;

    /// <summary>Null while another process holds it.</summary>
    public static StoreLock? TryTake(EmbeddedLocation location)
    {
        try
        {
            Directory.CreateDirectory(location.Folder);
            var held = new StoreLock(
                new FileStream(LockPath(location), FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None), location);
            File.Delete(AddressPath(location));
            return held;
        }
        catch (IOException failure) when (IsHeldElsewhere(failure))
        {
            return null;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new StoreException($"Cannot use {location}: {failure.Message}", failure);
        }
    }

    public static bool IsHeld(EmbeddedLocation location)
    {
        try
        {
            File.Open(LockPath(location), FileMode.Open, FileAccess.Read, FileShare.Read).Dispose();
            return false;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return failure is IOException refusal && IsHeldElsewhere(refusal);
        }
    }

    /// <summary>Null while the holder is starting or leaving.</summary>
    public static EmbeddedAddress? ReadAddress(EmbeddedLocation location)
    {
        try
        {
            return File.ReadAllText(AddressPath(location)).Split(' ') switch
            {
                [var version, ..] when int.TryParse(version, out int found) && found > AddressVersion =>
                    throw new NewerStoreException($"The silo of {location}", found, AddressVersion),
                [_, var port, var cluster, var serves] when ushort.TryParse(port, out ushort gateway) =>
                    new(gateway, cluster, serves == "all"),
                _ => null,
            };
        }
        catch (FileNotFoundException)
        {
            return null;
        }
        catch (UnauthorizedAccessException failure)
        {
            throw new StoreException($"Another user is running {location}.", failure);
        }
    }

    public void Publish(EmbeddedAddress address)
    {
        try
        {
            PrivateFile.Write(AddressPath(location), string.Create(CultureInfo.InvariantCulture,
                $"{AddressVersion} {address.GatewayPort} {address.ClusterId} {(address.ServesAll ? "all" : "followed")}"));
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new StoreException($"Cannot use {location}: {failure.Message}", failure);
        }
    }

    public void Withdraw()
    {
        if (File.Exists(AddressPath(location)))
        {
            File.Delete(AddressPath(location));
        }
    }

    public void Dispose() => file.Dispose();

    private static string LockPath(EmbeddedLocation location) => Path.Combine(location.Folder, "lock");

    private static string AddressPath(EmbeddedLocation location) => Path.Combine(location.Folder, "address");

    // EWOULDBLOCK on Linux and on macOS, and Windows' sharing violation.
    private static bool IsHeldElsewhere(IOException failure) => (failure.HResult & 0xffff) is 11 or 35 or 32;
}
