namespace Sfls.Storage.Stores;

/// <summary>The statements on the records table, which SQLite and PostgreSQL both understand.</summary>
internal static class RecordSql
{
    public const string Read = "SELECT version, payload FROM records WHERE key = $1 AND kind = $2";
    public const string Insert = "INSERT INTO records (key, kind, version, payload) VALUES ($1, $2, 1, $3) ON CONFLICT DO NOTHING";
    public const string Update = "UPDATE records SET version = version + 1, payload = $3 WHERE key = $1 AND kind = $2 AND version = $4";
    public const string Delete = "DELETE FROM records WHERE key = $1 AND kind = $2";
    public const string List = "SELECT key, kind FROM records WHERE key >= $1 AND key < $2 AND $3 IN ('', kind) ORDER BY key, kind";

    /// <summary>The least text above every key that starts with the prefix.</summary>
    public static string After(string prefix) => prefix[..^1] + (char)(prefix[^1] + 1);
}
