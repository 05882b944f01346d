namespace Sfls.Storage.Records;

/// <summary>A record that fails its checksum.</summary>
internal sealed class DamagedRecordException(RecordId id) : StoreException($"The stored record {id} is damaged.");

/// <summary>Someone else has written the record since it was read, so this writer is out of date and must stop.</summary>
internal sealed class SupersededException(RecordId id) : StoreException($"Another silo has taken over {id}.");

/// <summary>The store will never take this record.</summary>
internal sealed class RefusedRecordException(string message, Exception inner) : StoreException(message, inner);

/// <summary>A store or record that a later version of Sfls wrote.</summary>
internal sealed class NewerStoreException(string what, int found, int known)
    : StoreException($"{what} has format version {found}, and this version of Sfls reads up to {known}. Upgrade Sfls.");
