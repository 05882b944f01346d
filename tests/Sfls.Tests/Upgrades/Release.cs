using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;
using System.Text.Json;
using System.Text.Json.Nodes;
using Sfls.Tests.Platform;

namespace Sfls.Tests.Upgrades;

/// <summary>What tests/Releases/record.py recorded of a release. If a test on it fails, add a migration: never record it again.</summary>
internal sealed class Release(string version)
{
    /// <summary>The release's own portfolio example, built against today's libraries.</summary>
    public const string Host = "released-portfolio";

    public static Release First { get; } = new("1.0");

    /// <summary>Whether this machine computes the same last bits as the one that made the recording.</summary>
    public bool IsOnRecordedPlatform => OperatingSystem.IsLinux() && RuntimeInformation.RuntimeIdentifier == "linux-x64"
        && JsonNode.DeepEquals(JsonNode.Parse(File.ReadAllText(PathOf("platform.json"))), new JsonObject
        {
            ["machine"] = "x86_64",
            ["avx2"] = Avx2.IsSupported,
            ["avx512"] = Avx512F.IsSupported,
            ["glibc"] = Marshal.PtrToStringAnsi(GlibcVersion()),
        });

    public string PathOf(string name) => Shell.InRepository($"tests/Releases/{version}/{name}");

    public string Experiment(string name) => PathOf($"inputs/{name}.yaml");

    public JsonNode Printed(string name) => JsonNode.Parse(Decompress($"{name}.json.gz"));

    /// <summary>A workbench on a copy of the recorded store: the PostgreSQL one if a database is given.</summary>
    public Workbench Restore(TestDatabase database = null)
    {
        Workbench bench = new(database?.Connection);
        if (database is null)
        {
            Directory.CreateDirectory(bench.Folder.PathOf("store"));
            File.WriteAllBytes(bench.Folder.PathOf("store/store.db"), Decompress("store.db.gz"));
        }
        else
        {
            database.Execute(System.Text.Encoding.UTF8.GetString(Decompress("postgres.sql.gz")));
        }
        return bench;
    }

    /// <summary>Asserts that every recorded value is still printed. Later releases may print more.</summary>
    /// <param name="recorded">What the release printed.</param>
    /// <param name="now">What is printed today.</param>
    /// <param name="tolerance">For numbers: 0 asks for the same bits.</param>
    /// <param name="ignored">The fields that may differ.</param>
    public static void AssertKept(JsonNode recorded, JsonNode now, double tolerance = 0, params string[] ignored)
    {
        string place = recorded?.GetPath();
        switch (recorded)
        {
            case JsonObject fields:
                foreach ((string name, JsonNode value) in fields.Where(field => !ignored.Contains(field.Key)))
                {
                    Assert.True(now.AsObject().ContainsKey(name), $"{place}.{name} is gone.");
                    Assert.True(value is not null || now[name] is null, $"{place}.{name} was null, and is {now[name]}.");
                    AssertKept(value, now[name], tolerance, ignored);
                }
                break;
            case JsonArray items:
                Assert.True(items.Count == now.AsArray().Count, $"{place} had {items.Count} items, and is {now.ToJsonString()}.");
                items.Zip(now.AsArray()).ToList().ForEach(pair => AssertKept(pair.First, pair.Second, tolerance, ignored));
                break;
            default:
                bool same = recorded?.GetValueKind() == JsonValueKind.Number && now is not null
                    ? Math.Abs((double)recorded - (double)now) <= tolerance * (1 + Math.Abs((double)recorded))
                    : JsonNode.DeepEquals(recorded, now);
                Assert.True(same, $"{place} was {recorded}, and is {now}.");
                break;
        }
    }

    private byte[] Decompress(string name)
    {
        using GZipStream compressed = new(File.OpenRead(PathOf(name)), CompressionMode.Decompress);
        using MemoryStream plain = new();
        compressed.CopyTo(plain);
        return plain.ToArray();
    }

    [DllImport("libc", EntryPoint = "gnu_get_libc_version")]
    private static extern nint GlibcVersion();
}
