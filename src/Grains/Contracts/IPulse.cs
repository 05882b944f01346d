using Orleans.Runtime.Services;
using Orleans.Services;

namespace Sfls.Grains.Contracts;

/// <summary>A call to one silo in particular, which needs neither the grain directory nor the store.</summary>
[Alias("sfls.pulse")]
internal interface IPulse : IGrainService
{
    /// <summary>Whether that silo takes the given one for an active member.</summary>
    [Alias("knows"), ResponseTimeout("00:00:01")]
    Task<bool> Knows(SiloAddress silo);
}

internal sealed class PulseClient(IServiceProvider services) : GrainServiceClient<IPulse>(services)
{
    public IPulse Of(SiloAddress silo) => GetGrainService(silo);
}
