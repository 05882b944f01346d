namespace Sfls.Data;

/// <summary>A problem's files under one encoding.</summary>
internal sealed record EncodedFiles(RowEncoding Encoding, Examples Train, Examples? Constraint, Examples? Test);
