using Sfls.Data.Cells;

namespace Sfls.Data.Sources;

/// <summary>Steps through the rows of delimited text or of a sheet that are not blank, before it is known which of them are data.</summary>
internal abstract class GridReader(DataFile file, bool isText) : CellReader(file, isText), IDisposable
{
    public int Count { get; protected set; }

    /// <summary>How many cells the row has, not counting empty ones at its end.</summary>
    public int Extent { get; private set; }

    public bool MoveNext()
    {
        while (Advance())
        {
            Extent = Count;
            while (Extent > 0 && Text(Extent - 1).IsEmpty)
            {
                Extent--;
            }

            if (Extent > 0)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Refuses a row of the table that is not well formed.</summary>
    public virtual void Check()
    {
    }

    public virtual void Dispose()
    {
    }

    protected abstract bool Advance();
}
