namespace Sfls.Data;

/// <summary>A column as its file has it, kept beside the features so that rules can pick rows by it.</summary>
/// <param name="Values">Its values, in order and in their canonical spelling.</param>
/// <param name="ValueOf">Each row's place in <paramref name="Values"/>, or -1 where the cell is missing.</param>
internal sealed record KeptColumn(string[] Values, int[] ValueOf);
