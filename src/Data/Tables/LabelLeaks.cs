using Sfls.Common;

namespace Sfls.Data.Tables;

/// <summary>Finds the columns that give the label away by themselves, as one that was filled in after the outcome does.</summary>
internal sealed class LabelLeaks
{
    private const int MostRows = 5000, FewestRows = 20, MostNamed = 5;

    /// <summary>A category must stand for this many rows on average, or it would predict them by rote.</summary>
    private const int RowsForEachCategory = 5;

    /// <summary>A leak leaves at most this share of the errors that the majority class makes.</summary>
    private const double ErrorsLeft = 0.02;

    private readonly Examples examples;
    private readonly int[] rows;
    private readonly int majorityErrors;

    private LabelLeaks(Examples examples)
    {
        this.examples = examples;
        int count = Math.Min(MostRows, examples.Rows.Count);
        rows = [.. Enumerable.Range(0, count).Select(i => (int)((long)i * examples.Rows.Count / count))];
        majorityErrors = Errors(rows);
    }

    public static IEnumerable<string> Find(TableEncoding encoding, Examples examples)
    {
        LabelLeaks leaks = new(examples);
        if (leaks.rows.Length < FewestRows || leaks.majorityErrors < FewestRows / 4)
        {
            return [];
        }

        List<string> names = [];
        int first = 0;
        foreach (ColumnEncoding column in encoding.Columns)
        {
            int errors = column is NumberColumn ? leaks.ErrorsOfRanges(first) : leaks.ErrorsOfCategories(first, column.Width);
            names.AddRange(errors <= ErrorsLeft * leaks.majorityErrors ? [column.Name] : []);
            first += column.Width;
        }

        return names.Take(MostNamed).Select(name => $"column {Wording.Quote(name)} determines the label by itself, or all but. "
            + "If it will not be known when you predict, leave it out with 'drop'.");
    }

    /// <summary>The errors of giving these rows their commonest label.</summary>
    private int Errors(IEnumerable<int> some)
    {
        int[] counts = new int[examples.Classes.Length];
        foreach (int row in some)
        {
            counts[examples.ClassOf[row]]++;
        }

        return counts.Sum() - counts.DefaultIfEmpty().Max();
    }

    /// <summary>The place of a row's first entry at or after a feature.</summary>
    private int EntryFrom(int row, int feature)
    {
        SparseRows data = examples.Rows;
        int entry = Array.BinarySearch(data.Index, data.Start[row], data.Start[row + 1] - data.Start[row], feature);
        return entry < 0 ? ~entry : entry;
    }

    private int FeatureAt(int row, int entry) => entry < examples.Rows.Start[row + 1] ? examples.Rows.Index[entry] : int.MaxValue;

    private int ErrorsOfCategories(int first, int width) => width * RowsForEachCategory > rows.Length
        ? majorityErrors
        : rows.GroupBy(row => Math.Min(FeatureAt(row, EntryFrom(row, first)), first + width)).Sum(Errors);

    /// <summary>In the order of the values, a leak's labels come in one run for each class. Any further run counts as an error.</summary>
    private int ErrorsOfRanges(int feature)
    {
        double[] values = new double[rows.Length];
        int[] labels = new int[rows.Length];
        for (int i = 0; i < rows.Length; i++)
        {
            int entry = EntryFrom(rows[i], feature);
            values[i] = FeatureAt(rows[i], entry) == feature ? examples.Rows.ValueAt(entry) : 0;
            labels[i] = examples.ClassOf[rows[i]];
        }

        Array.Sort(values, labels);
        int errors = 0, runs = 1;
        int[] counts = new int[examples.Classes.Length];
        for (int start = 0, end = 0, last = -1; start < values.Length && errors + runs - counts.Length <= majorityErrors; start = end)
        {
            int commonest = labels[start];
            for (; end < values.Length && values[end] == values[start]; end++)
            {
                commonest = ++counts[labels[end]] > counts[commonest] ? labels[end] : commonest;
            }

            errors += end - start - counts[commonest];
            runs += last >= 0 && commonest != last ? 1 : 0;
            last = commonest;
            for (int i = start; i < end; i++)
            {
                counts[labels[i]] = 0;
            }
        }

        return errors + Math.Max(0, runs - counts.Length);
    }
}
