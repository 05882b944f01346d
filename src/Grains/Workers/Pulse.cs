using Microsoft.Extensions.Logging;
using Sfls.Grains.Contracts;

namespace Sfls.Grains.Workers;

internal sealed class Pulse(GrainId id, Orleans.Runtime.Silo host, ILoggerFactory logging, ISiloStatusOracle silos)
    : GrainService(id, host, logging), IPulse
{
    public Task<bool> Knows(SiloAddress silo) => Task.FromResult(silos.GetApproximateSiloStatus(silo) == SiloStatus.Active);
}
