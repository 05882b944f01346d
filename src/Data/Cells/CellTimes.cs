using System.Globalization;

namespace Sfls.Data.Cells;

internal enum TimeKind
{
    /// <summary>A date, with or without a time, as days since 1970.</summary>
    Date,

    /// <summary>A time of day, or a length of time, as hours.</summary>
    Clock,
}

/// <summary>A cell as time, under each order of day and month. Where an order makes no date, its value is NaN.</summary>
/// <param name="Kind">What it is.</param>
/// <param name="MonthFirst">Its value if the month comes first.</param>
/// <param name="DayFirst">Its value if the day comes first.</param>
/// <param name="IsCoarse">Whether it is only a month or a time of day, of which a few may well be categories.</param>
internal readonly record struct Moment(TimeKind Kind, double MonthFirst, double DayFirst, bool IsCoarse = false)
{
    public bool DependsOnOrder => MonthFirst != DayFirst;

    /// <summary>The order under which alone it is a date, if there is one.</summary>
    public DateOrder? Evidence => double.IsNaN(MonthFirst) ? DateOrder.DayFirst : double.IsNaN(DayFirst) ? DateOrder.MonthFirst : null;

    public double Under(DateOrder order) => order == DateOrder.DayFirst ? DayFirst : MonthFirst;
}

/// <summary>Reads dates and times as programs, spreadsheets and people write them, never by the machine's culture or time zone.</summary>
internal static class CellTimes
{
    private const int LongestTime = 48;
    private const int LastTwoDigitYear = 2049;

    private static readonly int Epoch = new DateOnly(1970, 1, 1).DayNumber;
    private static readonly string[] Months = CultureInfo.InvariantCulture.DateTimeFormat.MonthNames;
    private static readonly string[] Weekdays = CultureInfo.InvariantCulture.DateTimeFormat.DayNames;

    public static bool TryRead(ReadOnlySpan<char> cell, out Moment moment)
    {
        moment = default;
        if (cell.Length is < 4 or > LongestTime || !cell.ContainsAnyInRange('0', '9'))
        {
            return false;
        }

        int colon = cell.IndexOf(':'), clockStart = colon < 0 ? cell.Length : cell[..colon].LastIndexOfAnyExceptInRange('0', '9') + 1;
        double seconds = colon < 0 ? 0 : ReadClock(cell[clockStart..], mostHours: clockStart == 0 ? 999 : 24);
        if (double.IsNaN(seconds) || (colon >= 0 && clockStart > 0 && cell[clockStart - 1] is not (' ' or 'T' or '\u202F')))
        {
            return false;
        }

        moment = clockStart == 0
            ? new(TimeKind.Clock, seconds / 3600, seconds / 3600, IsCoarse: true)
            : ReadDate(colon < 0 ? cell : cell[..(clockStart - 1)].TrimEnd(" ,"), seconds / 86400);
        return !double.IsNaN(moment.MonthFirst) || !double.IsNaN(moment.DayFirst);
    }

    /// <summary>A value as ISO 8601 text, to the second.</summary>
    public static string Write(TimeKind kind, double value)
    {
        if (kind == TimeKind.Clock)
        {
            long seconds = (long)Math.Round(Math.Abs(value) * 3600);
            string minutes = FormattableString.Invariant($"{(value < 0 ? "-" : "")}{seconds / 3600:00}:{seconds / 60 % 60:00}");
            return seconds % 60 == 0 ? minutes : FormattableString.Invariant($"{minutes}:{seconds % 60:00}");
        }

        double days = Math.Clamp(value, -Epoch, DateOnly.MaxValue.DayNumber - Epoch);
        return Write(DateTime.UnixEpoch.AddSeconds(Math.Round(days * 86400)));
    }

    public static string Write(DateTime time) =>
        time.ToString(time.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture);

    public static string Write(TimeSpan time) =>
        (time < TimeSpan.Zero ? "-" : "") + ((long)time.Duration().TotalHours).ToString("00", CultureInfo.InvariantCulture)
        + time.ToString(@"\:mm\:ss\.FFFFFFF", CultureInfo.InvariantCulture).TrimEnd('.');

    /// <summary>Seconds since midnight in UTC, or NaN: 9:30, 09:30:15.25, 9:30 PM, 09:30Z, 09:30:00+02:00.</summary>
    private static double ReadClock(ReadOnlySpan<char> text, int mostHours)
    {
        int hours = TakeDigits(ref text, 1, 3), minutes = Take(ref text, ":") ? TakeDigits(ref text, 2, 2) : -1;
        double seconds = Take(ref text, ":") ? TakeDigits(ref text, 2, 2) : 0;
        if (text is ['.' or ',', >= '0' and <= '9', ..])
        {
            text = text[1..];
            for (double unit = 0.1; text is [>= '0' and <= '9', ..]; text = text[1..], unit /= 10)
            {
                seconds += unit * (text[0] - '0');
            }
        }

        text = text.TrimStart();
        bool afternoon = Take(ref text, "PM") || Take(ref text, "p.m.");
        if (afternoon || Take(ref text, "AM") || Take(ref text, "a.m."))
        {
            hours = hours is >= 0 and <= 12 ? hours % 12 + (afternoon ? 12 : 0) : -1;
        }

        return hours >= 0 && hours <= mostHours && minutes is >= 0 and < 60 && seconds is >= 0 and < 61
            ? 3600 * hours + 60 * (minutes - ReadZone(text.TrimStart())) + seconds
            : double.NaN;
    }

    /// <summary>Minutes ahead of UTC, or NaN. A time with no zone is taken as UTC.</summary>
    private static double ReadZone(ReadOnlySpan<char> text)
    {
        _ = Take(ref text, "Z") || Take(ref text, "UTC") || Take(ref text, "GMT");
        if (text is not ['+' or '-', ..])
        {
            return text.IsEmpty ? 0 : double.NaN;
        }

        int sign = text[0] == '+' ? 1 : -1;
        text = text[1..];
        int hours = TakeDigits(ref text, 1, 2), minutes = Take(ref text, ":") || !text.IsEmpty ? TakeDigits(ref text, 2, 2) : 0;
        return hours is >= 0 and <= 14 && minutes is >= 0 and < 60 && text.IsEmpty ? sign * (60 * hours + minutes) : double.NaN;
    }

    private static Moment ReadDate(ReadOnlySpan<char> text, double partOfDay)
    {
        Moment none = new(TimeKind.Date, double.NaN, double.NaN);
        Span<(int Value, int Digits)> numbers = stackalloc (int, int)[3];
        int count = 0, month = 0;
        for (ReadOnlySpan<char> rest = text; !rest.IsEmpty; rest = rest.TrimStart(" ,./-"))
        {
            int before = rest.Length, letters = 0;
            if (TakeDigits(ref rest, 1, 5) is >= 0 and var value)
            {
                if (count == 3)
                {
                    return none;
                }

                numbers[count++] = (value, before - rest.Length);
                _ = Take(ref rest, "st") || Take(ref rest, "nd") || Take(ref rest, "rd") || Take(ref rest, "th");
                continue;
            }

            while (letters < rest.Length && char.IsAsciiLetter(rest[letters]))
            {
                letters++;
            }

            int named = Named(rest[..letters], Months);
            if (named > 0 ? month > 0 : count > 0 || month > 0 || Named(rest[..letters], Weekdays) == 0)
            {
                return none;
            }

            month = named;
            rest = rest[letters..];
        }

        // With no month's name, one separator must serve throughout, or a price range such as 1.5-2000 would pass.
        char separator = text.IndexOfAnyExceptInRange('0', '9') is >= 0 and var at ? text[at] : ' ';
        bool plain = month == 0 && separator is '-' or '/' or '.' && text.Count(separator) == count - 1;
        return numbers[..count] switch
        {
            [(var y, 4), (var d, <= 2)] when month > 0 => On(y, month, d),
            [(var d, <= 2), (_, 2 or 4) y] when month > 0 => On(Year(y), month, d),
            [(_, 4) y] when month > 0 => On(Year(y), month, 1) with { IsCoarse = true },
            [(_, 2) y] when month > 0 && char.IsLetter(text[0]) => On(Year(y), month, 1) with { IsCoarse = true },
            _ when !plain => none,
            [(var y, 4), (var m, <= 2), (var d, <= 2)] => On(y, m, d),
            [(var y and >= 1900, 4), (var m, 2)] when separator != '.' => On(y, m, 1) with { IsCoarse = true },
            [(var m, <= 2), (var y and >= 1900, 4)] when separator == '/' => On(y, m, 1) with { IsCoarse = true },

            // 1.2.10 is more likely a version than a date.
            [(var a, <= 2), (var b, <= 2), (_, 2 or 4) y] when y.Digits == 4 || separator == '/' || text.Length == 8 =>
                new(TimeKind.Date, On(Year(y), a, b).MonthFirst, On(Year(y), b, a).MonthFirst),
            _ => none,
        };

        Moment On(int year, int inMonth, int day)
        {
            bool exists = year > 0 && inMonth is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, inMonth);
            double days = exists ? new DateOnly(year, inMonth, day).DayNumber - Epoch + partOfDay : double.NaN;
            return new(TimeKind.Date, days, days);
        }
    }

    private static int Year((int Value, int Digits) year) =>
        year.Digits == 4 ? year.Value : year.Value + (2000 + year.Value <= LastTwoDigitYear ? 2000 : 1900);

    /// <summary>The place from 1 of the name that a word of three or more letters starts, or 0.</summary>
    private static int Named(ReadOnlySpan<char> word, string[] names)
    {
        for (int i = 0; i < names.Length && word.Length >= 3; i++)
        {
            if (names[i].AsSpan().StartsWith(word, StringComparison.OrdinalIgnoreCase))
            {
                return i + 1;
            }
        }

        return 0;
    }

    private static bool Take(ref ReadOnlySpan<char> text, string start)
    {
        bool found = text.StartsWith(start, StringComparison.OrdinalIgnoreCase);
        text = text[(found ? start.Length : 0)..];
        return found;
    }

    /// <summary>The number in the next digits, or -1 if there are too few.</summary>
    private static int TakeDigits(ref ReadOnlySpan<char> text, int least, int most)
    {
        int value = 0, digits = 0;
        for (; digits < most && digits < text.Length && char.IsAsciiDigit(text[digits]); digits++)
        {
            value = 10 * value + text[digits] - '0';
        }

        text = text[digits..];
        return digits >= least ? value : -1;
    }
}
