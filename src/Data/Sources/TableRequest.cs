namespace Sfls.Data.Sources;

/// <summary>What is known of a table before it is opened.</summary>
/// <param name="Dialect">What the user has said of how it is written.</param>
/// <param name="Expected">Names that a header is likely to have.</param>
/// <param name="Notes">Receives what the user should know.</param>
internal sealed record TableRequest(TableDialect Dialect, string[] Expected, List<string> Notes)
{
    /// <summary>Whether <see cref="Expected"/> was itself read from a header, so that even numbers in it are names.</summary>
    public bool ExpectsHeader { get; init; }

    /// <summary>The sheet to read if the user names none and the workbook has it.</summary>
    public string? UsualSheet { get; init; }
}
