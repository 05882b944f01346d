namespace Sfls.Data.Cells;

/// <summary>Where a row is: on a line of a text file, or in a row of a binary one.</summary>
internal readonly record struct RowPlace(DataFile File, long Line, bool IsText)
{
    public override string ToString() => $"{File.Name}, {(IsText ? "line" : "row")} {Line}";

    public InputException Error(string cause) => new($"{this}: {cause}");
}

/// <summary>The current row of a table in any format. One reader is moved from row to row.</summary>
internal abstract class CellReader(DataFile file, bool isText)
{
    private static readonly HashSet<string> Errors = new(StringComparer.OrdinalIgnoreCase)
    {
        "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!", "#ERROR!", "#GETTING_DATA", "#FIELD!", "#BLOCKED!",
        "#CONNECT!", "#BUSY!", "#UNKNOWN!", "#N/A N/A", "#NV", "#WERT!", "#BEZUG!", "#ZAHL!", "#VALEUR!", "#NOM?", "#NOMBRE!", "#N/D",
        "#¡DIV/0!", "#¡VALOR!", "#¡REF!", "#¡NUM!", "#¿NOMBRE?", "#VALOR!", "#VALORE!", "#NOME?", "#N/B", "#WAARDE!", "#DEEL/0!",
    };

    public DataFile File => file;

    /// <summary>The line on which the row starts, or its number in a binary file.</summary>
    public long Line { get; protected set; }

    public RowPlace Place => new(file, Line, isText);

    /// <summary>The first spreadsheet error that this reader has given as an empty cell.</summary>
    public (RowPlace Place, string Cell)? FirstError { get; private set; }

    /// <summary>A cell, trimmed and unquoted. A spreadsheet's error is empty.</summary>
    public ReadOnlySpan<char> this[int column] => Text(column) is var cell && cell is ['\'' or '#' or 'E', _, ..] ? Mend(cell) : cell;

    /// <summary>A cell as its format gives it.</summary>
    public abstract ReadOnlySpan<char> Text(int column);

    /// <summary>A number that the format holds as one, so that it need not pass through text.</summary>
    public virtual bool TryGetNumber(int column, out double value)
    {
        value = 0;
        return false;
    }

    public CellKind Read(int column, DecimalMark mark, out double value) =>
        TryGetNumber(column, out value) ? CellKind.Number : CellNumbers.Read(this[column], mark, out value);

    public bool IsMissing(int column) => !TryGetNumber(column, out _) && CellNumbers.IsMissing(this[column]);

    public InputException Error(string cause) => Place.Error(cause);

    /// <summary>A row of hashes is a number too wide for its column, and Err:502 is how LibreOffice writes an error.</summary>
    private static bool IsError(ReadOnlySpan<char> cell) => cell[0] == '#'
        ? Errors.GetAlternateLookup<ReadOnlySpan<char>>().Contains(cell) || (cell.Length > 3 && !cell.ContainsAnyExcept('#'))
        : cell is ['E', 'r', 'r', ':', '5', _, _];

    private ReadOnlySpan<char> Mend(ReadOnlySpan<char> cell)
    {
        if (cell is ['\'', .. var inner, '\''] && file.Rules.Depart())
        {
            return (inner.Contains('\'') ? inner.ToString().Replace("''", "'").Replace("\\'", "'") : inner).Trim();
        }

        if (IsError(cell) && file.Rules.Depart())
        {
            FirstError ??= (Place, cell.ToString());
            return [];
        }

        return cell;
    }
}
