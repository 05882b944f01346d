using System.Globalization;
using System.Text;

namespace Sfls.Data;

/// <summary>A table that a program holds itself. A cell is text, a number, a flag, a time, or null where it is missing.</summary>
internal sealed record MemoryRows(string[] Names, IReadOnlyList<object?[]> Rows)
{
    public DataFile AsFile(string name) => new(name, () => new MemoryStream(ToBytes())) { Memory = this };

    /// <summary>A cell as a CSV would have it.</summary>
    public static string Write(object? cell) => cell switch
    {
        null or DBNull => "",
        DateTime time => time.ToString("yyyy-MM-dd HH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture),
        DateTimeOffset time => Write(time.UtcDateTime),
        DateOnly day => day.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture),
        TimeOnly time => time.ToString("HH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture),
        _ => Convert.ToString(cell, CultureInfo.InvariantCulture) ?? "",
    };

    /// <summary>The bytes that name the table by their hash.</summary>
    private byte[] ToBytes() =>
        Encoding.UTF8.GetBytes(string.Join('\n', Rows.Prepend(Names).Select(row => string.Join('\0', row.Select(Write)))));
}
