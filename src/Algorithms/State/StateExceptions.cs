using Sfls.Common;

namespace Sfls.Algorithms.State;

/// <summary>Saved state that fails its checksum, or does not belong to the run that reads it.</summary>
internal sealed class DamagedStateException(string message) : Exception(message);

/// <summary>Something stored by a later version of Sfls.</summary>
internal sealed class NewerFormatException(string what, int found, int known)
    : Exception($"{what} has format version {Text.Number(found)}, and this Sfls reads up to version {Text.Number(known)}. Upgrade Sfls.");
