using Npgsql;

namespace Sfls.Bench.Platform;

/// <summary>An empty database on the server that SFLS_TEST_POSTGRES names.</summary>
internal sealed class ScratchDatabase : IDisposable
{
    private readonly string name = $"sfls_bench_{Guid.NewGuid():N}";

    public ScratchDatabase() => Execute($"CREATE DATABASE {name}");

    public string Connection => $"{Server};Database={name}";

    private static string Server => Environment.GetEnvironmentVariable("SFLS_TEST_POSTGRES")
        ?? throw new BenchException("This suite needs PostgreSQL: eval \"$(.ci/postgres start)\".");

    public void Dispose() => Execute($"DROP DATABASE {name} WITH (FORCE)");

    private static void Execute(string sql)
    {
        using NpgsqlConnection connection = new(Server);
        connection.Open();
        using NpgsqlCommand command = new(sql, connection);
        command.ExecuteNonQuery();
    }
}
