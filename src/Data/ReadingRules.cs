namespace Sfls.Data;

/// <summary>
/// The version of the rules by which a file becomes rows. A stored model or campaign keeps the version that it was made with.
/// </summary>
internal sealed class ReadingRules(int version)
{
    public const int First = 1;

    /// <summary>Added dates, codes, single quotes, error cells, index columns, more kinds of header, ARFF and JSON Lines.</summary>
    public const int Current = 2;

    public int Version => version;

    public static int Check(double version) => version is First or Current
        ? (int)version
        : throw new InputException($"The data was read by version {version} of the rules, and this program has {Current}. Upgrade sfls.");

    /// <summary>Whether anything has been read otherwise than the first version would read it.</summary>
    public bool Departed { get; private set; }

    /// <summary>
    /// Whether a later rule may apply. Ask only once the rule has matched: while none has, the first version's trials can be reused.
    /// </summary>
    public bool Depart() => Departed = version > First;
}
