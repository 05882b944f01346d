using System.Globalization;
using System.Text;
using ExcelDataReader;
using Sfls.Common;
using Sfls.Data.Cells;

namespace Sfls.Data.Sources;

/// <summary>One sheet of an Excel workbook (.xlsx, .xlsb or .xls). Parsing it is slow, so its cells are kept as text.</summary>
internal sealed class Workbook
{
    private const char Separator = '\0';

    private readonly DataFile file;
    private readonly List<(int Number, string Cells)> rows = [];
    private string? sheet;
    private int width;

    private Workbook(DataFile file) => this.file = file;

    public static GridSource Open(DataFile file, TableRequest request)
    {
        // The library needs the code pages of old workbooks.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        var workbook = new Workbook(file);
        using Stream stream = file.Open();
        try
        {
            using IExcelDataReader reader = ExcelReaderFactory.CreateReader(new BufferedStream(stream), new() { SinglePassMode = true });
            workbook.Read(reader, request);
        }
        catch (ExcelDataReader.Exceptions.InvalidPasswordException)
        {
            throw file.Error("the workbook is encrypted. Save it without a password.");
        }
        catch (Exception e) when (e is not InputException)
        {
            // The library reports damage with exceptions of many types, its own and the runtime's.
            throw file.Error("this is not an Excel workbook that can be read: it is cut off or damaged, or another kind of Office file.");
        }

        using var first = new SheetReader(workbook, 0);
        return new(new TableSample(first), skipped => new SheetReader(workbook, skipped), request, workbook.sheet);
    }

    private static string Cell(IExcelDataReader reader, int column) => reader.GetValue(column) switch
    {
        null => reader.GetCellError(column) switch
        {
            null => "",
            CellError.NA => "#N/A",
            CellError.DIV0 => "#DIV/0!",
            CellError.NAME => "#NAME?",
            CellError.GETTING_DATA => "#GETTING_DATA",
            var error => Enum.IsDefined(error.Value) ? $"#{error}!" : "#ERROR!",
        },
        double number => Number(number, reader.GetNumberFormatString(column)),
        int number => Number(number, reader.GetNumberFormatString(column)),

        // A time of day is a date before the first that a workbook can hold.
        DateTime { Year: < 1900 } time => CellTimes.Write(time.TimeOfDay),
        DateTime time => CellTimes.Write(time),
        TimeSpan time => CellTimes.Write(time),
        var other => Convert.ToString(other, CultureInfo.InvariantCulture)!.Replace(Separator, ' ').Trim(),
    };

    /// <summary>A postcode is often a number that the format 00000 shows with its leading zeros.</summary>
    private static string Number(double number, string? format) =>
        format is ['0', '0', ..] and { Length: < 20 } && !format.AsSpan().ContainsAnyExcept('0') && double.IsInteger(number) && number >= 0
            ? number.ToString(format, CultureInfo.InvariantCulture)
            : Labels.Canonical(number);

    private void Read(IExcelDataReader reader, TableRequest request)
    {
        List<string> names = [], visible = [];
        do
        {
            names.Add(reader.Name ?? "");
            visible.AddRange(reader.VisibleState is null or "visible" ? [names[^1]] : []);
        }
        while (reader.NextResult());

        string? stated = request.Dialect.Sheet is { } wanted ? Find(wanted, names) : null;
        string? chosen = stated ?? visible.Find(name => Labels.Comparer.Equals(name, request.UsualSheet));
        reader.Reset();
        foreach (string name in names)
        {
            if (rows.Count == 0 && (chosen is null ? visible.Contains(name) : name == chosen))
            {
                sheet = name;
                ReadRows(reader);
            }

            reader.NextResult();
        }

        if (rows.Count == 0)
        {
            throw file.Error(chosen is null ? "the workbook has no rows." : $"the sheet {Wording.Quote(chosen)} has no rows.");
        }

        if (stated is null && visible.Count > 1)
        {
            request.Notes.Add($"{file.Name}: read the sheet {Wording.Quote(sheet)}. "
                + $"Set 'sheet' to read another: {Wording.List(visible.FindAll(name => name != sheet))}.");
        }
    }

    private string Find(string wanted, List<string> names) =>
        names.Find(name => Labels.Comparer.Equals(Spelling.Tidy(name), Spelling.Tidy(wanted)))
        ?? (int.TryParse(wanted, CultureInfo.InvariantCulture, out int position) ? names.ElementAtOrDefault(position - 1) : null)
        ?? throw file.Error($"there is no sheet {Wording.Quote(wanted)}. The sheets are {Wording.List(names)}.", "problem.sheet");

    private void ReadRows(IExcelDataReader reader)
    {
        const int MostRows = 1 << 20;
        var cells = new StringBuilder();
        long characters = 0;
        using Stream stream = file.Open();
        for (int number = 1; reader.Read(); number++)
        {
            RowPlace place = new(file, number, IsText: false);
            cells.Clear();
            for (int column = 0, written = 0; column < reader.FieldCount; column++)
            {
                if (Cell(reader, column) is [_, ..] cell)
                {
                    cells.Append(Separator, column - written).Append(cell);
                    (written, width) = (column, Math.Max(width, column + 1));
                }

                if (cells.Length > DataLimits.LineBytes || column > DataLimits.Columns)
                {
                    throw place.Error(column > DataLimits.Columns ? DataLimits.TooManyColumns : DataLimits.RowTooLong);
                }
            }

            if (cells.Length > 0)
            {
                rows.Add((number, cells.ToString()));
                characters += cells.Length;
            }

            // Cells can share one long string, so the archive's own sizes do not bound their text.
            if (DataLimits.PastExpansion(Math.Max(characters, (long)rows.Count * width), stream.Length) is { } excess)
            {
                throw place.Error(excess);
            }

            if (number > MostRows)
            {
                throw place.Error($"a sheet has at most {Wording.Whole(MostRows)} rows, so the workbook is damaged.");
            }
        }
    }

    private sealed class SheetReader(Workbook workbook, int skippedRows) : GridReader(workbook.file, isText: false)
    {
        private readonly Range[] cells = new Range[workbook.width];
        private string text = "";
        private int next, filled;

        public override ReadOnlySpan<char> Text(int column) => column < filled ? text.AsSpan(cells[column]) : [];

        protected override bool Advance()
        {
            while (next < workbook.rows.Count)
            {
                (Line, text) = workbook.rows[next++];
                if (Line > skippedRows)
                {
                    (Count, filled) = (cells.Length, text.AsSpan().Split(cells, Separator));
                    return true;
                }
            }

            return false;
        }
    }
}
