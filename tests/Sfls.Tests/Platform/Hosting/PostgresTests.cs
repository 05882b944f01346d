using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text.RegularExpressions;
using Npgsql;
using Sfls.Silo.Security;
using Sfls.StagedHost;
using Sfls.Tests.Support;

namespace Sfls.Tests.Platform;

/// <summary>PostgreSQL as operators run it.</summary>
public sealed class PostgresTests
{
    [Fact]
    public async Task Silos_that_start_together_migrate_and_sweep_behind_a_pooler_in_transaction_mode()
    {
        using TestDatabase database = new();
        using TempFolder folder = new();
        NpgsqlConnectionStringBuilder server = new(database.Connection);
        using Process pooler = StartPooler(server, folder, out int port);
        try
        {
            using Workbench bench = new($"{database.Connection};Host=127.0.0.1;Port={port}");
            await Eventually.Holds(async () => (await bench.RunAsync("status")).Status == 0);
            Array.ForEach(
                await Task.WhenAll(Enumerable.Range(0, 6).Select(_ => bench.Location.OpenToWriteAsync())), store => store.Dispose());
            SflsProcess[] silos = await Task.WhenAll(bench.StartSiloAsync(), bench.StartSiloAsync());
            (await bench.RunAsync("sweep", bench.Experiment("pooled", $"seed: [{string.Join(", ", Enumerable.Range(0, 30))}]", 300)))
                .Expect(0);
            await bench.AssertUnbrokenAsync("pooled");
            Assert.All(silos, silo => Assert.DoesNotContain("prepared statement", silo.Error));
            Assert.Equal(0L, database.Execute("SELECT count(*) FROM pg_locks l JOIN pg_database d ON d.oid = l.database "
                + "WHERE locktype = 'advisory' AND datname = current_database()"));
        }
        finally
        {
            pooler.Kill();
        }
    }

    [Fact]
    public async Task The_manuals_set_up_backup_and_restore_carry_a_half_run_campaign()
    {
        NpgsqlConnectionStringBuilder server = new(TestDatabase.SharedServer());
        Shell.Require("pg_restore");
        string name = $"manual_{Guid.NewGuid():N}", manual = File.ReadAllText(Shell.InRepository("docs/operations.md"));
        string Connection(string database) => $"Host={server.Host};Port={server.Port};Username={name};Password=secret;Database={database}";
        using TempFolder folder = new();
        try
        {
            // The manual's prompt for a password needs a terminal.
            await RunAsync(server, Command("createuser").Replace("--pwprompt ", ""), $"psql -c \"ALTER ROLE {name} PASSWORD 'secret'\"");
            await RunAsync(server, Command("createdb --owner sfls sfls"), Command("createdb --owner sfls restored"));
            using (Workbench first = new(Connection(name)))
            {
                first.Stage.Raise(Stage.Hold);
                await first.StartSiloAsync();
                (await first.RunAsync("sweep", first.Experiment("kept", "seed: [1]"), "--detach")).Expect(0);
                await first.UntilSavedAsync("kept", running: 1);
                await RunAsync(new(Connection(name)), Command("pg_dump"), Command("pg_restore"));
            }

            using Workbench second = new(Connection($"{name}_restored"));
            SflsProcess silo = await second.StartSiloAsync();
            (await second.RunAsync("sweep", second.Experiment("kept", "seed: [1]"))).Expect(0);
            await second.AssertUnbrokenAsync("kept");
            await silo.WaitForErrorAsync("resumes from step");
        }
        finally
        {
            await RunAsync(
                server, $"dropdb --if-exists -f {name}", $"dropdb --if-exists -f {name}_restored", $"dropuser --if-exists {name}");
        }

        string Command(string start) => Regex.Replace(manual.Split('\n').Single(line => line.StartsWith(start, StringComparison.Ordinal)),
            @"\b(sfls|restored)\b", word => word.Value == "sfls" ? name : $"{name}_restored");

        async Task RunAsync(NpgsqlConnectionStringBuilder user, params string[] commands) => (await Shell.RunAsync(
            "bash", ["-ec", string.Join('\n', [$"cd '{folder.Root}'", .. commands])], ("PGHOST", user.Host), ("PGPORT", $"{user.Port}"),
            ("PGUSER", user.Username), ("PGPASSWORD", user.Password), ("PGDATABASE", user.Database))).Expect(0);
    }

    private static Process StartPooler(NpgsqlConnectionStringBuilder server, TempFolder folder, out int port)
    {
        string program = File.Exists("/usr/sbin/pgbouncer") ? "/usr/sbin/pgbouncer" : Shell.Require("pgbouncer");
        using (Socket free = NetworkSettings.Claim(IPAddress.Loopback, 0, ""))
        {
            port = NetworkSettings.PortOf(free);
        }

        string settings = folder.Write("pgbouncer.ini", $"""
            [databases]
            * = host={server.Host} port={server.Port} user={server.Username} password={server.Password}
            [pgbouncer]
            listen_addr = 127.0.0.1
            listen_port = {port}
            unix_socket_dir =
            auth_type = any
            pool_mode = transaction
            default_pool_size = 3
            server_round_robin = 1
            """);

        // It refuses to run as root, and reads its settings before it stops being that.
        return Process.Start(
            program, ["--quiet", .. Environment.IsPrivilegedProcess ? ["--user", "nobody"] : Array.Empty<string>(), settings]);
    }
}
