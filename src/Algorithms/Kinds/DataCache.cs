namespace Sfls.Algorithms.Kinds;

/// <summary>Holds one parsed copy of each data set, dropping the least recently used beyond a bound.</summary>
internal sealed class DataCache(long maxBytes)
{
    private readonly Dictionary<string, Entry> entries = [];
    private readonly Lock gate = new();
    private long uses;

    /// <summary>The size of what the cache keeps alive. The newest entry is kept even when it alone is over the bound.</summary>
    public long Bytes { get; private set; }

    public T Get<T>(string key, Func<T> load, Func<T, long> bytes) where T : class
    {
        Entry? entry;
        lock (gate)
        {
            if (!entries.TryGetValue(key, out entry))
            {
                entries[key] = entry = new();
            }
            entry.LastUse = ++uses;
        }
        // Callers for one key wait for one load; a failed load leaves the entry empty for the next to try.
        lock (entry)
        {
            if (entry.Anywhere?.Target is not T value)
            {
                value = load();
                entry.Anywhere = new(value);
            }
            Keep(key, entry, value, bytes(value));
            return value;
        }
    }

    private void Keep(string key, Entry entry, object value, long size)
    {
        lock (gate)
        {
            entries[key] = entry;
            if (entry.Kept is not null)
            {
                return;
            }
            (entry.Kept, entry.Size) = (value, size);
            Bytes += size;
            foreach ((string name, Entry other) in entries.OrderBy(pair => pair.Value.LastUse).ToList())
            {
                if (Bytes > maxBytes && other != entry && other.Kept is not null)
                {
                    other.Kept = null;
                    Bytes -= other.Size;
                }
                else if (other.Anywhere is { IsAlive: false })
                {
                    entries.Remove(name);
                }
            }
        }
    }

    private sealed class Entry
    {
        /// <summary>Finds dropped data that a running trial still holds, so that it is never loaded twice.</summary>
        public WeakReference? Anywhere { get; set; }

        public object? Kept { get; set; }

        public long Size { get; set; }

        public long LastUse { get; set; }
    }
}
