using Sfls.Common;
using Sfls.Data.Cells;
using Sfls.Data.Reading;

namespace Sfls.Data.Sources;

/// <summary>Several files as one table. Each has its own format and layout, and its columns are matched to the first's by name.</summary>
internal sealed class PartsSource : TableSource
{
    private readonly List<(TableSource Source, int[]? Places)> parts = [];
    private readonly List<string> notes, laterNotes;

    public PartsSource(DataPart[] files, TableRequest request, Func<DataPart, TableRequest, TableSource> open)
    {
        TableSource first = open(files[0], request);
        TableLayout whole = first.Layout;
        parts.Add((first, null));
        TableRequest later = request with
        {
            Expected = whole.HasHeader ? whole.Names : [],
            ExpectsHeader = whole.HasHeader,
            UsualSheet = whole.Sheet,
            Notes = [],
        };
        foreach (DataPart file in files.Skip(1))
        {
            TableSource source = open(file, later);
            int[] places = Match(first.Layout, files[0].File.Name, source.Layout, file.File, later.Notes);
            parts.Add((source, places.Index().All(place => place.Item == place.Index) ? null : places));
            whole = whole with
            {
                // A part that stores numbers as numbers says nothing of how the others write them.
                Decimal = (whole.Delimiter, source.Layout.Delimiter) switch
                {
                    (_, null) => whole.Decimal,
                    (null, _) => source.Layout.Decimal,
                    _ => Combine(whole.Decimal, source.Layout.Decimal),
                },
                Delimiter = whole.Delimiter ?? source.Layout.Delimiter,
                Types = [.. whole.Types.Select((type, column) =>
                    source.Layout.Types[places[column]] is (ColumnType.Nested or ColumnType.Unreadable) and var worse ? worse : type)],
            };
        }

        Layout = whole;
        (notes, laterNotes) = (request.Notes, later.Notes);
    }

    public override TableLayout Layout { get; }

    public override IEnumerable<CellReader> Rows()
    {
        const int MostNotes = 5;
        foreach ((TableSource source, int[]? places) in parts)
        {
            Reordered? reordered = null;
            foreach (CellReader row in source.Rows())
            {
                yield return places is null ? row : (reordered ??= new(row, places)).Follow();
            }
        }

        // A thousand parts would otherwise say one thing a thousand times.
        laterNotes.Take(MostNotes).ToList().ForEach(notes.AddOnce);
        if (laterNotes.Count > MostNotes)
        {
            notes.AddOnce($"There are {Wording.Count(laterNotes.Count - MostNotes, "more such note")} on later parts.");
        }
    }

    /// <summary>A part between semicolons whose numbers show no mark is in doubt, and another part can settle it.</summary>
    private static DecimalMark Combine(DecimalMark one, DecimalMark other) => (one, other) switch
    {
        (DecimalMark.Both, DecimalMark.Point or DecimalMark.Comma) => other,
        (DecimalMark.Point or DecimalMark.Comma, DecimalMark.Both) => one,
        _ => one | other,
    };

    /// <summary>The place in a part of each of the first part's columns.</summary>
    private static int[] Match(TableLayout first, string firstName, TableLayout part, DataFile file, List<string> notes)
    {
        if (!part.HasHeader)
        {
            notes.AddRange(
                first.HasHeader ? [$"{file.Name}: there is no header, so the columns are taken to be in the order of {firstName}."] : []);
            return part.Names.Length == first.Names.Length
                ? [.. Enumerable.Range(0, part.Names.Length)]
                : throw file.Error(
                    $"this part has {Wording.Count(part.Names.Length, "column")}, but {firstName} has {first.Names.Length}.");
        }

        if (!first.HasHeader)
        {
            throw file.Error($"this part has a header, but {firstName}, which comes first, has none.");
        }

        if (first.Names.Except(part.Names, Labels.Comparer).ToArray() is [_, ..] lacking)
        {
            throw file.Error($"this part lacks {Wording.List(lacking)}, which {firstName} has. All parts need the same columns.");
        }

        if (part.Names.Except(first.Names, Labels.Comparer).ToArray() is [_, ..] extra)
        {
            throw file.Error($"this part has {Wording.List(extra)}, which {firstName} lacks. All parts need the same columns.");
        }

        Dictionary<string, int> places = part.Names.Index().ToDictionary(name => name.Item, name => name.Index, Labels.Comparer);
        return Array.ConvertAll(first.Names, name => places[name]);
    }

    private sealed class Reordered(CellReader row, int[] places) : CellReader(row.File, row.Place.IsText)
    {
        public Reordered Follow()
        {
            Line = row.Line;
            return this;
        }

        public override ReadOnlySpan<char> Text(int column) => row.Text(places[column]);

        public override bool TryGetNumber(int column, out double value) => row.TryGetNumber(places[column], out value);
    }
}
