using Sfls.Common;
using Sfls.Data;

namespace Sfls.Algorithms.Kinds;

/// <summary>Where a problem's files come from, and where their parsed form is shared. A lone solve needs no cache.</summary>
internal sealed class ProblemInputs(Func<FileRef, DataFile> open, DataCache? cache)
{
    public DataFile? File(ProblemSpec spec, string key) => spec.File(key) is { } file ? open(file).Afresh(spec.Reading) : null;

    /// <summary>What <paramref name="load"/> gives, made once for all problems that agree on <paramref name="keys"/>.</summary>
    public T Shared<T>(ProblemSpec spec, IEnumerable<Key> keys, Func<T> load, Func<T, long> bytes) where T : class =>
        cache is null
            ? load()
            : cache.Get($"{spec.Kind}/{spec.Reading}/{spec.ByContent(keys.Select(key => key.Name).Append(Fold.Key))}", load, bytes);
}
