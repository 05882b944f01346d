using Sfls.Common;
using Sfls.Data.Cells;

namespace Sfls.Data.Sources;

/// <summary>Gives each column of a table a name of its own.</summary>
internal static class ColumnNames
{
    /// <param name="file">The table.</param>
    /// <param name="written">The names as the file has them, which may be empty or repeated.</param>
    /// <param name="types">What the file says of each column.</param>
    /// <param name="notes">Receives what the user should know.</param>
    /// <param name="line">The header's line, if it has one.</param>
    public static TableLayout Layout(DataFile file, string[] written, ColumnType[] types, List<string> notes, long line = 1)
    {
        if (written.Length is 0 or > DataLimits.Columns)
        {
            throw file.Error(written.Length == 0 ? "the file has no columns." : DataLimits.TooManyColumns);
        }

        string[] names = [.. written.Select((name, column) => name == "" ? $"{column + 1}" : Spelling.Tidy(name))];
        var taken = new HashSet<string>(names, Labels.Comparer);
        Dictionary<string, (int Column, int Copies)> firsts = new(Labels.Comparer);
        List<string> renamed = [];

        // A name that is written comes before a position that happens to be spelt the same.
        foreach (int column in Enumerable.Range(0, names.Length).OrderBy(column => written[column] == ""))
        {
            string name = names[column];
            if (firsts.TryAdd(name, (column, 0)))
            {
                continue;
            }

            (int first, int copies) = firsts[name];
            if (!file.Rules.Depart())
            {
                throw file.Error(line, $"columns {first + 1} and {column + 1} are both called {Wording.Quote(name)}. Rename one.");
            }

            string stem = written[column] == "" ? "unnamed" : name;
            while (!taken.Add(names[column] = $"{stem}.{++copies}"))
            {
            }

            firsts[name] = (first, copies);
            renamed.AddRange(written[column] == "" ? [] : [names[column]]);
        }

        if (renamed.Count > 0)
        {
            notes.Add($"{file.Name}: {Wording.Count(renamed.Count, "column")} with the name of an earlier one, "
                + $"renamed to {Wording.List(renamed)}.");
        }

        bool hasNames = Array.Exists(written, name => name != "");
        return new(names, [.. types.Select((type, column) =>
            type == ColumnType.Unknown && hasNames && IsIndex(written[column], column) ? ColumnType.Index : type)]);
    }

    /// <summary>What pandas, R and their readers call an index. A file that is read and saved again gains one each time.</summary>
    private static bool IsIndex(string name, int column) =>
        name.StartsWith("__index_level_", StringComparison.Ordinal) || name is "__null_dask_index__" or "Unnamed: 0" or "level_0"
        || name.StartsWith("Unnamed: 0.", StringComparison.Ordinal) || (column == 0 && name is "" or "...1" or "rownames" or "row.names");
}
