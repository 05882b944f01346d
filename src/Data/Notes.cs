namespace Sfls.Data;

internal static class Notes
{
    /// <summary>A file is walked several times, and each walk may find the same thing to say.</summary>
    public static void AddOnce(this List<string> notes, string note)
    {
        if (!notes.Contains(note))
        {
            notes.Add(note);
        }
    }
}
