namespace Sfls.Grains.Storage;

/// <summary>The store or the cluster failed, or cannot be reached. Work that was saved before is safe.</summary>
/// <param name="message">What failed and why, fit to show to a user.</param>
/// <param name="inner">The failure underneath, if any.</param>
public class StoreException(string message, Exception? inner = null) : Exception(message, inner);
