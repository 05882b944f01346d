using Npgsql;
using Sfls.Storage.Stores;

namespace Sfls.Tests.Platform;

/// <summary>An empty PostgreSQL database that lasts as long as one test.</summary>
internal sealed class TestDatabase : IDisposable
{
    private readonly string server, name = $"sfls_test_{Guid.NewGuid():N}";

    public TestDatabase(string server = null)
    {
        this.server = (server ?? SharedServer()) + ";Pooling=false";
        Execute(this.server, $"CREATE DATABASE {name}");
        Connection = new NpgsqlConnectionStringBuilder(server ?? SharedServer()) { Database = name }.ConnectionString;
    }

    public string Connection { get; }

    public ClusterLocation Location => new(Connection);

    public static string SharedServer()
    {
        string server = Environment.GetEnvironmentVariable("SFLS_TEST_POSTGRES");
        Assert.SkipWhen(
            string.IsNullOrEmpty(server), "This test needs PostgreSQL: eval \"$(.ci/postgres start)\" sets SFLS_TEST_POSTGRES.");
        return server;
    }

    public object Execute(string sql) => Execute(Connection + ";Pooling=false", sql);

    public void Dispose() => Execute(server, $"DROP DATABASE {name} WITH (FORCE)");

    private static object Execute(string connectionString, string sql)
    {
        using var connection = new NpgsqlConnection(connectionString);
        connection.Open();
        using var command = new NpgsqlCommand(sql, connection);
        return command.ExecuteScalar();
    }
}
