using Microsoft.Extensions.Logging;
using Sfls.Algorithms;
using Sfls.Algorithms.Kinds;
using Sfls.Grains.Workers;
using Sfls.Silo.Security;
using Sfls.Storage.Stores;

namespace Sfls.Silo.Hosting;

/// <summary>All that a silo is started with.</summary>
internal sealed record SiloSettings(StoreLocation Location, ProblemKinds Kinds, DataCache Cache, WorkerSettings Work)
{
    public NetworkSettings Network { get; init; } = new();

    /// <summary>Null for a silo that logs nothing.</summary>
    public Action<ILoggingBuilder>? Logging { get; init; }

    /// <summary>A quarter of the memory that the process may use.</summary>
    public static long UsualCacheBytes => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 4;

    /// <summary>For a silo that is started only to take an instruction.</summary>
    public SiloSettings WithoutWorkers() => this with { Work = Work with { Workers = 0 } };
}
