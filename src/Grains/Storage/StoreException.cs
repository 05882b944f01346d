namespace Sfls.Grains.Storage;

/// <summary>The store or the cluster failed, or cannot be reached. Work that was saved before is safe.</summary>
/// <param name="message">What failed and why, fit to show to a user.</param>
/// <param name="inner">The failure underneath, if any.</param>
public class StoreException(string message, Exception? inner = null) : Exception(message, inner);

/// <summary>A record that fails its checksum.</summary>
internal sealed class DamagedRecordException(RecordId id) : StoreException($"The stored record {id} is damaged.");

/// <summary>Someone else has written the record since it was read, so this writer is out of date and must stop.</summary>
internal sealed class SupersededException(RecordId id) : StoreException($"Another silo has taken over {id}.");

/// <summary>A store or record that a later version of Sfls wrote.</summary>
internal sealed class NewerStoreException(string what, int found, int known)
    : StoreException($"{what} has format version {found}, and this version of Sfls reads up to {known}. Upgrade Sfls.");
