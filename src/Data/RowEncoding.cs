using Sfls.Common;

namespace Sfls.Data;

/// <summary>How a file's rows become features. It is learnt from the training rows, and a model keeps it.</summary>
internal abstract record RowEncoding
{
    /// <summary>How many features there are, the intercept included.</summary>
    public abstract int Width { get; }

    /// <summary>Whether the last feature is always 1.</summary>
    public abstract bool HasIntercept { get; }

    /// <summary>The columns that labelled rows are read with, beside their features. Any that the encoding lacks are passed over.</summary>
    public string[] Kept { get; init; } = [];

    /// <summary>The version of the <see cref="ReadingRules"/> that the training rows were read by, and so all others are.</summary>
    public int Reading { get; init; } = ReadingRules.First;

    /// <summary>Whether the first version of the rules would have read the training files otherwise.</summary>
    public bool Departs { get; init; }

    /// <summary>The test that cuts the label's column into yes and no, if any.</summary>
    public ColumnTest? LabelTest { get; init; }

    /// <summary>The conditions that make the groups, where those are more than one column or one value of it.</summary>
    public ColumnTest[] GroupTests { get; init; } = [];

    /// <summary>Whether a model file of the first release could hold it.</summary>
    public virtual bool FitsFirstFormat => !Departs && LabelTest is null && GroupTests is [];

    /// <summary>The columns that the rules or the groups need.</summary>
    public IEnumerable<string> KeptColumns => Kept
        .Union(GroupTests.Where(test => !test.IsOnLabel).Select(test => test.Column)).Where(name => FindColumn(name) is not null);

    /// <summary>The features that are the bins of a numeric column, in ascending order: one range for each such column.</summary>
    public virtual IEnumerable<Range> Bins => [];

    /// <summary>The training data's own name for a column that a user gives by name or by number, or null if there is none.</summary>
    public abstract string? FindColumn(string name);

    /// <summary>A sentence that helps a user who has named a column that is not there.</summary>
    public abstract string SuggestColumn(string name);

    /// <summary>Whether a column that <see cref="FindColumn"/> finds gives features.</summary>
    public abstract bool IsFeature(string name);

    /// <summary>
    /// Reads a file with its labels and groups: all of it, or the rows that <paramref name="keep"/> picks by their number.
    /// </summary>
    public abstract Examples Read(DataFile file, TableDialect dialect, List<string> notes, Func<int, bool>? keep = null);

    /// <summary>Reads the features of every row, in batches and in bounded memory. The notes are whole only at the end.</summary>
    public abstract IEnumerable<SparseRows> Stream(DataFile file, TableDialect dialect, List<string> notes, RowTags? tags = null);

    /// <summary>Reads a <c>group</c> that is written as the rows of a rate are, such as <c>sex=F &amp; age&gt;=40</c>.</summary>
    public ColumnTest[] ParseGroup(string group) => Array.ConvertAll(group.Split(" & "), part =>
    {
        var test = ColumnTest.Parse(part.Trim(), "group", name => FindColumn(name) is not null);
        return test.IsOnLabel || FindColumn(test.Column) is not null
            ? test
            : throw test.Error($"there is no column {Wording.Quote(test.Column)}. {SuggestColumn(test.Column)}");
    });

    /// <summary>Sorts rows that have their <see cref="KeptColumns"/> into the groups of <see cref="GroupTests"/>.</summary>
    public Examples WithGroups(Examples rows)
    {
        if (GroupTests is [])
        {
            return rows;
        }

        (string[] names, int[] groupOf) = Partition.Of(GroupTests, rows, compared: true);
        return rows with { Groups = names, GroupOf = groupOf };
    }
}
