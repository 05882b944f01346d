using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using System.Text.Unicode;
using Parquet;
using Parquet.Meta;
using Parquet.Schema;
using Sfls.Data.Cells;
using PhysicalType = Parquet.Meta.Type;

namespace Sfls.Data.Sources;

/// <summary>
/// One flat column of a Parquet file. The library gives its physical values, and what they stand for is worked out here: the library's
/// own conversions fail on some encodings of dates and decimals, and on decimals of more than 28 digits.
/// </summary>
internal sealed class ParquetColumn
{
    private const long ExactWhole = 1L << 53;
    private const int ExactScale = 22, SharedTexts = 1 << 16;
    private const long UnixJulianDay = 2_440_588;

    private readonly PhysicalType physical;
    private readonly Meaning meaning;
    private readonly int scale;
    private readonly long unitsPerSecond;

    public ParquetColumn(SchemaElement element)
    {
        (physical, scale) = (element.Type!.Value, element.LogicalType?.DECIMAL?.Scale ?? element.Scale ?? 0);
        meaning = (element.LogicalType, element.ConvertedType) switch
        {
            _ when physical == PhysicalType.INT96 => Meaning.JulianTime,
            ({ DECIMAL: not null }, _) or (_, ConvertedType.DECIMAL) => scale is >= 0 and < 1000 ? Meaning.Decimal : Meaning.Opaque,
            ({ DATE: not null }, _) or (_, ConvertedType.DATE) => Meaning.Date,
            ({ TIMESTAMP: not null }, _) or (_, ConvertedType.TIMESTAMP_MILLIS or ConvertedType.TIMESTAMP_MICROS) => Meaning.Timestamp,
            ({ TIME: not null }, _) or (_, ConvertedType.TIME_MILLIS or ConvertedType.TIME_MICROS) => Meaning.Clock,
            ({ INTEGER.IsSigned: false }, _) or (_, ConvertedType.UINT_32 or ConvertedType.UINT_64) => Meaning.Unsigned,
            ({ FLOAT16: not null }, _) => Meaning.Half,
            ({ UUID: not null }, _) => Meaning.Uuid,
            ({ GEOMETRY: not null } or { GEOGRAPHY: not null }, _) or (_, ConvertedType.INTERVAL or ConvertedType.BSON) => Meaning.Opaque,
            _ => Meaning.Plain,
        };
        TimeUnit? unit = element.LogicalType?.TIMESTAMP?.Unit ?? element.LogicalType?.TIME?.Unit;
        bool millis =
            unit is null ? element.ConvertedType is ConvertedType.TIME_MILLIS or ConvertedType.TIMESTAMP_MILLIS : unit.MILLIS is not null;
        unitsPerSecond = millis ? 1000 : unit?.NANOS is null ? 1_000_000 : 1_000_000_000;
    }

    private enum Meaning
    {
        Plain,
        Unsigned,
        Decimal,
        Half,
        Date,
        Timestamp,
        JulianTime,
        Clock,
        Uuid,
        Opaque,
    }

    public bool IsOpaque => meaning == Meaning.Opaque;

    /// <summary>Leaves the library only a column's physical type.</summary>
    public static void Strip(SchemaElement element)
    {
        (element.LogicalType, element.ConvertedType) = (null, null);
        if (element.Type == PhysicalType.INT96)
        {
            (element.Type, element.TypeLength) = (PhysicalType.FIXED_LEN_BYTE_ARRAY, 12);
        }
    }

    public ParquetValues Read(ParquetRowGroupReader group, DataField field, ParquetBuffers buffers) => physical switch
    {
        PhysicalType.BOOLEAN => Read<bool>(group, field, buffers, flag => (double.NaN, flag ? "True" : "False")),
        PhysicalType.INT32 => Read<int>(group, field, buffers, whole => FromWhole(meaning == Meaning.Unsigned ? (uint)whole : whole)),
        PhysicalType.INT64 => Read<long>(group, field, buffers, FromWhole),
        PhysicalType.FLOAT => Read<float>(group, field, buffers, FromSingle),
        PhysicalType.DOUBLE => Read<double>(group, field, buffers, FromDouble),
        _ => ReadBytes(group, field, buffers),
    };

    private static ParquetValues Read<T>(
        ParquetRowGroupReader group, DataField field, ParquetBuffers buffers, Func<T, (double Number, string? Text)> convert)
        where T : struct
    {
        int rows = (int)group.RowCount;
        Memory<T> stored = buffers.Take<T>(rows, ParquetBuffers.Use.Stored);
        Memory<int> levels = buffers.Take<int>(field.MaxDefinitionLevel > 0 ? rows : 0, ParquetBuffers.Use.Levels);
        group.ReadRawAsync(field, stored, levels.IsEmpty ? (Memory<int>?)null : levels, null).AsTask().GetAwaiter().GetResult();

        Span<double> numbers = buffers.Take<double>(rows, ParquetBuffers.Use.Numbers).Span;
        ReadOnlySpan<T> values = stored.Span;
        ReadOnlySpan<int> present = levels.Span;
        string?[]? texts = null;
        bool hasNumbers = false;
        for (int row = 0, next = 0; row < rows; row++)
        {
            (numbers[row], string? text) = present.IsEmpty || present[row] > 0 ? convert(values[next++]) : (double.NaN, null);
            hasNumbers |= !double.IsNaN(numbers[row]);
            if (text is not null)
            {
                (texts ??= new string?[rows])[row] = text;
            }
        }

        return new(hasNumbers ? numbers : [], texts);
    }

    private static (double, string?) FromDouble(double number) =>
        double.IsInfinity(number) ? (double.NaN, number > 0 ? "inf" : "-inf") : (number, null);

    /// <summary>A CSV of the same table has 0.1 for the single nearest to 0.1, and not that single's every digit.</summary>
    private static (double, string?) FromSingle(float number)
    {
        if (!float.IsFinite(number) || (float.IsInteger(number) && Math.Abs(number) < 1 << 24))
        {
            return FromDouble(number);
        }

        Span<char> digits = stackalloc char[24];
        number.TryFormat(digits, out int length, provider: CultureInfo.InvariantCulture);
        return (double.Parse(digits[..length], CultureInfo.InvariantCulture), null);
    }

    /// <summary>Outside the years 1 to 9999 it is a word, which a column of dates counts as missing.</summary>
    private static (double, string?) FromTicks(Int128 sinceEpoch) =>
        sinceEpoch + DateTime.UnixEpoch.Ticks is var ticks && ticks >= 0 && ticks <= DateTime.MaxValue.Ticks
            ? (double.NaN, CellTimes.Write(new DateTime((long)ticks, DateTimeKind.Utc)))
            : (double.NaN, "out of range");

    private ParquetValues ReadBytes(ParquetRowGroupReader group, DataField field, ParquetBuffers buffers)
    {
        // The rows of a dictionary share their bytes, and so can share their text.
        Dictionary<ReadOnlyMemory<byte>, (double, string?)> known = [];
        return Read<ReadOnlyMemory<byte>>(group, field, buffers, bytes =>
        {
            if (!known.TryGetValue(bytes, out (double, string?) cell))
            {
                cell = FromBytes(bytes.Span);
                _ = known.Count < SharedTexts && known.TryAdd(bytes, cell);
            }

            return cell;
        });
    }

    private (double, string?) FromWhole(long whole) => meaning switch
    {
        Meaning.Decimal => FromDecimal(whole),
        Meaning.Date => FromTicks((Int128)whole * TimeSpan.TicksPerDay),
        Meaning.Timestamp => FromTicks((Int128)whole * TimeSpan.TicksPerSecond / unitsPerSecond),
        Meaning.Clock =>
            (double.NaN, CellTimes.Write(new TimeSpan(checked((long)((Int128)whole * TimeSpan.TicksPerSecond / unitsPerSecond))))),
        Meaning.Unsigned when whole < 0 => (double.NaN, ((ulong)whole).ToString(CultureInfo.InvariantCulture)),

        // A long id keeps its every digit.
        _ => whole is > -1_000_000_000_000_000 and < 1_000_000_000_000_000 ? (whole, null) : (whole,
            whole.ToString(CultureInfo.InvariantCulture)),
    };

    private (double, string?) FromDecimal(BigInteger unscaled)
    {
        if (scale <= ExactScale && BigInteger.Abs(unscaled) < ExactWhole)
        {
            return ((long)unscaled / Math.Pow(10, scale), null);
        }

        string digits = BigInteger.Abs(unscaled).ToString(CultureInfo.InvariantCulture).PadLeft(scale + 1, '0');
        string text = (unscaled.Sign < 0 ? "-" : "") + (scale == 0 ? digits : digits.Insert(digits.Length - scale, "."));
        return (FromDouble(double.Parse(text, CultureInfo.InvariantCulture)).Item1, text);
    }

    private (double, string?) FromBytes(ReadOnlySpan<byte> bytes) => meaning switch
    {
        _ when bytes.Length > DataLimits.LineBytes => throw new InputException(DataLimits.RowTooLong),
        Meaning.Decimal when bytes.Length <= 128 => FromDecimal(new BigInteger(bytes, isBigEndian: true)),
        Meaning.Half => FromDouble(
            double.Parse(
                BinaryPrimitives.ReadHalfLittleEndian(bytes).ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)),
        Meaning.Uuid => (double.NaN, new Guid(bytes, bigEndian: true).ToString()),
        Meaning.JulianTime => FromTicks(
            (Int128)(BinaryPrimitives.ReadInt32LittleEndian(bytes[8..]) - UnixJulianDay) * TimeSpan.TicksPerDay
            + BinaryPrimitives.ReadInt64LittleEndian(bytes) / 100),
        _ => (double.NaN, Utf8.IsValid(bytes) ? System.Text.Encoding.UTF8.GetString(bytes).Trim() : "0x" + Convert.ToHexStringLower(bytes)),
    };
}
