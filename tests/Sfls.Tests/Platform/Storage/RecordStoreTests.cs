using System.Security.Cryptography;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging.Abstractions;
using Sfls.Algorithms.Kinds;
using Sfls.Algorithms.Methods.Paper;
using Sfls.Grains.Contracts;
using Sfls.Grains.Records;
using Sfls.Grains.Storage;
using Sfls.Silo.Hosting;
using Sfls.Storage.Records;
using Sfls.Storage.Stores;
using Sfls.Tests.Support;

namespace Sfls.Tests.Platform;

/// <summary>The storage contract, written once and run against every backend.</summary>
public abstract class RecordStoreTests
{
    private static readonly RecordId One = new("trial/one", "checkpoint");

    private protected abstract StoreLocation Location { get; }

    [Fact]
    public async Task A_write_replaces_only_the_version_that_it_names_and_survives_reopening()
    {
        using (IRecordStore store = await Location.OpenToWriteAsync())
        {
            Assert.Null(await store.ReadAsync(One));
            Assert.False(await store.WriteAsync(One, 1, [9]));
            Assert.True(await store.WriteAsync(One, 0, [1]));
            Assert.False(await store.WriteAsync(One, 0, [9]));
            Assert.True(await store.WriteAsync(One, 1, [2, 0, 2]));
            Assert.False(await store.WriteAsync(One, 1, [9]));
        }

        using IRecordStore reopened = await Location.OpenToReadAsync();
        StoredRecord record = (await reopened.ReadAsync(One)).Value;
        Assert.Equal(2, record.Version);
        Assert.Equal([2, 0, 2], record.Payload);
    }

    [Fact]
    public async Task Of_writers_that_race_exactly_one_wins()
    {
        using IRecordStore store = await Location.OpenToWriteAsync();
        for (int version = 0; version < 3; version++)
        {
            bool[] won = await Task.WhenAll(
                Enumerable.Range(0, 20).Select(i => Task.Run(() => store.WriteAsync(One, version, [(byte)i]))));
            Assert.Single(won, true);
            Assert.Equal([(byte)Array.IndexOf(won, true)], (await store.ReadAsync(One)).Value.Payload);
        }
    }

    [Fact]
    public async Task Lists_go_by_prefix_and_kind_and_names_stay_text()
    {
        using IRecordStore store = await Location.OpenToWriteAsync();
        RecordId[] headers = [.. new[] { "%_", "'); DROP TABLE records; --", "Z", "a", "é+1" }.Select(RecordId.Header)];
        foreach (RecordId id in headers.Reverse().Concat([RecordId.Plan("a", "e"), One, new("sweep0", RecordId.HeaderKind)]))
        {
            Assert.True(await store.WriteAsync(id, 0, [1]));
        }

        Assert.Equal(headers, await store.ListAsync(RecordId.Campaigns, RecordId.HeaderKind));
        await store.DeleteAsync([headers[0], headers[3], RecordId.Header("absent")]);
        await store.CompactAsync();
        Assert.Equal([headers[1], headers[2], RecordId.Plan("a", "e"), headers[4]], await store.ListAsync(RecordId.Campaigns));
    }

    [Fact]
    public async Task A_store_that_does_not_exist_reads_as_none_and_a_newer_one_is_refused()
    {
        Assert.Null(await Location.OpenToReadAsync());
        (await Location.OpenToWriteAsync()).Dispose();
        SetSchemaVersion(99);
        Assert.Contains("format version 99", (await Assert.ThrowsAsync<NewerStoreException>(Location.OpenToReadAsync)).Message);
        await Assert.ThrowsAsync<NewerStoreException>(Location.OpenToWriteAsync);
    }

    [Fact]
    public async Task The_silos_provider_fences_stale_writers_and_keeps_data_by_hash()
    {
        await using SiloNode silo = await SiloNode.TryStartAsync(new(Location, new(), new DataCache(1), new(0, false)), default);
        GrainRecords records = silo.Services.GetRequiredService<GrainRecords>();
        Slot current = await records.ReadAsync(One, default), stale = await records.ReadAsync(One, default);
        await records.WriteAsync(current, [1], default);
        await Assert.ThrowsAsync<SupersededException>(() => records.WriteAsync(stale, [1], default));
        stale = await records.ReadAsync(One, default);
        await records.WriteAsync(current, [2], default);
        await Assert.ThrowsAsync<SupersededException>(() => records.WriteAsync(stale, [3], default));
        Assert.Equal([2], (await records.ReadAsync(One, default)).TakeBody());
        await records.ClearAsync(current, default);
        Assert.False((await records.ReadAsync(One, default)).Exists);

        byte[] file = new byte[StoredData.ChunkBytes + 5];
        new Random(1).NextBytes(file);
        string hash = Convert.ToHexStringLower(SHA256.HashData(file));
        var data = new StoredData(records);
        await data.PutAsync(hash, 0, file[..^5], default);
        await data.PutAsync(hash, 1, [1, 2, 3, 4, 5], default);
        Assert.False(await data.SealAsync(hash, 2, default));
        Assert.Equal([hash], await data.MissingAsync([hash], default));
        await data.PutAsync(hash, 1, file[^5..], default);
        Assert.True(await data.SealAsync(hash, 2, default));
        await data.PutAsync(hash, 1, [0], default);
        Assert.Equal(SHA256.HashData(file), await Task.Run(() => SHA256.HashData(data.Open(hash, CancellationToken.None))));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_large_record_is_replaced_whole_or_not_at_all_and_leaves_no_parts_behind(bool streamed)
    {
        using var store = new FaultyStore(await Location.OpenToWriteAsync());
        var records = new GrainRecords(new RecordGrainStorage(store), store, new(), NullLogger<GrainRecords>.Instance);
        byte[] first = RandomNumberGenerator.GetBytes(2 * PartList.PartBytes), second = RandomNumberGenerator.GetBytes(first.Length + 1);
        Slot slot = await records.ReadAsync(One, default);
        await WriteAsync(first, default);

        store.Fault = id => id.Kind.EndsWith("/2", StringComparison.Ordinal) ? WriteFault.Fails : WriteFault.None;
        await Assert.ThrowsAsync<StoreException>(() => WriteAsync(second, new CancellationToken(canceled: true)));
        Assert.True(Enumerable.SequenceEqual(first, (await records.ReadAsync(One, default)).TakeBody()));

        store.Fault = _ => WriteFault.None;
        await WriteAsync(second, default);
        Assert.True(Enumerable.SequenceEqual(second, (await store.OpenAsync(One)).Value.Body.ToArray()));
        List<RecordId> parts = (await store.ListAsync(One.Key)).FindAll(id => id.IsPart);
        Assert.Equal(3, parts.Count);

        await store.DeleteAsync([parts[1]]);
        Assert.Null((await records.ReadAsync(One, default)).TakeBody());
        await Assert.ThrowsAsync<DamagedRecordException>(() => store.OpenAsync(One));
        await records.WriteAsync(slot, [1], default);
        Assert.Equal([One], await store.ListAsync(One.Key));

        Task WriteAsync(byte[] body, CancellationToken cancellation) => streamed
            ? Task.Run(() => records.Write(slot, body.Length, stream => stream.Write(body), cancellation), CancellationToken.None)
            : records.WriteAsync(slot, body, cancellation);
    }

    [Fact]
    public async Task An_error_that_cannot_pass_is_not_taken_for_an_outage()
    {
        using var store = new FaultyStore(await Location.OpenToWriteAsync());
        int attempts = 0;
        store.Delay = _ =>
            ++attempts == 1 ? throw new Npgsql.PostgresException("too large", "ERROR", "ERROR", "54000") : Task.CompletedTask;
        var records = new GrainRecords(new RecordGrainStorage(store), store, new(), NullLogger<GrainRecords>.Instance);
        Slot slot = await records.ReadAsync(One, default);
        Assert.Contains("too large", (await Assert.ThrowsAsync<StoreException>(() => records.WriteAsync(slot, [7], default))).Message);
        Assert.Equal(1, attempts);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_failed_write_is_repeated_and_lands_once(bool landed)
    {
        using var store = new FaultyStore(await Location.OpenToWriteAsync());
        int attempts = 0;
        store.Fault = _ => ++attempts > 2 ? WriteFault.None : landed ? WriteFault.LandsButFails : WriteFault.Fails;
        var health = new StoreHealth();
        var records = new GrainRecords(new RecordGrainStorage(store), store, health, NullLogger<GrainRecords>.Instance);
        Slot slot = await records.ReadAsync(One, default);
        await records.WriteAsync(slot, [7], default);
        await records.WriteAsync(slot, [8], default);
        Assert.Equal(2, (await store.ReadAsync(One)).Value.Version);
        Assert.Null(health.Trouble(TimeSpan.Zero));

        store.Fault = _ => WriteFault.Fails;
        using var patience = new CancellationTokenSource();
        Task writing = records.WriteAsync(slot, [9], patience.Token);
        await Eventually.Holds(() => health.Trouble(TimeSpan.Zero) is not null);
        await patience.CancelAsync();
        Assert.Contains("staged", (await Assert.ThrowsAsync<StoreException>(() => writing)).Message);
    }

    private protected abstract void SetSchemaVersion(int version);
}

public sealed class SqliteStoreTests : RecordStoreTests, IDisposable
{
    private readonly TempFolder folder = new();

    private protected override StoreLocation Location => new EmbeddedLocation(folder.Root);

    [Fact]
    public async Task A_file_that_is_no_store_is_named_as_such()
    {
        folder.Write("store.db", new string('x', 5000));
        Assert.Contains("is not a store", (await Assert.ThrowsAsync<StoreException>(Location.OpenToWriteAsync)).Message);
    }

    /// <summary>A caller repeats a call that throws, on the next silo, but gives up on a reply that blames the store.</summary>
    [Fact]
    public async Task A_silo_that_is_leaving_does_not_blame_the_store_that_it_closed()
    {
        IRecordStore store = await Location.OpenToWriteAsync();
        store.Dispose();
        await Assert.ThrowsAsync<ObjectDisposedException>(() => Reply.OfAsync(async _ =>
        {
            await store.CompactAsync();
            return new Reply();
        }));
    }

    [Fact]
    public void Any_damage_to_a_payload_is_seen_and_a_newer_one_is_refused()
    {
        byte[] payload = Envelope.Seal([1, 2, 3]);
        Assert.Equal([1, 2, 3], Envelope.TryOpen(default, payload));
        for (int bit = 0; bit < 8 * payload.Length; bit++)
        {
            Assert.Null(
                Envelope.TryOpen(default, [.. payload.Select((value, i) => (byte)(i == bit / 8 ? value ^ (1 << (bit % 8)) : value))]));
            Assert.Null(Envelope.TryOpen(default, payload[..(bit / 8)]));
        }

        Assert.Throws<NewerStoreException>(() => Envelope.TryOpen(default, Envelope.Seal([1], Envelope.Version + 1)));
    }

    public void Dispose() => folder.Dispose();

    private protected override void SetSchemaVersion(int version)
    {
        using var session = new SqliteSession(folder.PathOf("store.db"), SqliteOpenMode.ReadWrite);
        session.Execute($"PRAGMA user_version = {version}");
    }
}

public sealed class PostgresStoreTests : RecordStoreTests, IDisposable
{
    private TestDatabase database;

    private protected override StoreLocation Location => (database ??= new()).Location;

    [Fact]
    public async Task Silos_that_start_together_create_the_schema_once()
    {
        StoreLocation location = Location;
        Array.ForEach(
            await Task.WhenAll(Enumerable.Range(0, 8).Select(_ => Task.Run(location.OpenToWriteAsync))), store => store.Dispose());
        Assert.Equal((long)PostgresSchema.Version, database.Execute("SELECT count(*) FROM sfls_schema"));
    }

    public void Dispose() => database?.Dispose();

    private protected override void SetSchemaVersion(int version) =>
        database.Execute($"INSERT INTO sfls_schema (version) VALUES ({version})");
}
