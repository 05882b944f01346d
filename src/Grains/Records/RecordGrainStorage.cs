using System.Globalization;
using Orleans.Storage;
using Sfls.Storage.Records;

namespace Sfls.Grains.Records;

/// <summary>The embedded silo's storage provider.</summary>
internal sealed class RecordGrainStorage(IRecordStore store) : IGrainStorage
{
    public async Task ReadStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
    {
        StoredRecord? record = await store.ReadAsync(Id(stateName, grainId)).ConfigureAwait(false);
        grainState.State = (T)(object)new Payload { Bytes = record?.Payload ?? [] };
        SetVersion(grainState, record?.Version);
    }

    public async Task WriteStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
    {
        int version = grainState.ETag is null ? 0 : int.Parse(grainState.ETag, CultureInfo.InvariantCulture);
        if (!await store.WriteAsync(Id(stateName, grainId), version, ((Payload)(object)grainState.State!).Bytes).ConfigureAwait(false))
        {
            throw new InconsistentStateException($"{Id(stateName, grainId)} is no longer at version {version}.");
        }

        SetVersion(grainState, version + 1);
    }

    public async Task ClearStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
    {
        await store.DeleteAsync([Id(stateName, grainId)]).ConfigureAwait(false);
        SetVersion(grainState, null);
    }

    private static RecordId Id(string stateName, GrainId grainId) => new(grainId.Key.ToString(), stateName);

    private static void SetVersion<T>(IGrainState<T> state, int? version) =>
        (state.ETag, state.RecordExists) = (version?.ToString(CultureInfo.InvariantCulture), version is not null);
}
