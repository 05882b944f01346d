using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using Sfls.Algorithms;

namespace Sfls.Commands.Shared;

/// <summary>
/// What a command needs of its process. Results go to <see cref="Out"/>; progress and warnings go to <see cref="Error"/>.
/// </summary>
internal sealed class CommandContext(
    ProblemKinds kinds, Stream output, TextWriter error, Func<CancellationToken> watchInterrupt) : IDisposable
{
    public ProblemKinds Kinds => kinds;

    public TextWriter Out { get; } = new StreamWriter(output, new UTF8Encoding(false), 1 << 14, leaveOpen: true) { AutoFlush = true };

    public TextWriter Error => error;

    /// <summary>Whether progress may be redrawn in place.</summary>
    public bool ErrorIsTerminal => ReferenceEquals(error, Console.Error) && !Console.IsErrorRedirected;

    /// <summary>Cancelled by Ctrl-C or SIGTERM. Until a command first asks for this, either ends the process at once.</summary>
    public CancellationToken Cancellation => watchInterrupt();

    /// <summary>Writes the one JSON document of standard output: an object, whose fields the caller writes.</summary>
    public void WriteJson(Action<Utf8JsonWriter> writeFields)
    {
        using (Utf8JsonWriter json = new(output, new() { Indented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
        {
            json.WriteStartObject();
            writeFields(json);
            json.WriteEndObject();
        }

        Out.WriteLine();
    }

    /// <summary>Writes lines for people to standard output.</summary>
    public void Print(params IEnumerable<string> lines)
    {
        foreach (string line in lines)
        {
            Out.WriteLine(Harmless(line));
        }
    }

    /// <summary>Writes remarks to standard error.</summary>
    public void Note(params IEnumerable<string> notes)
    {
        foreach (string note in notes)
        {
            Error.WriteLine($"note: {Harmless(note)}");
        }
    }

    /// <summary>Users' text with its control characters replaced, since a terminal would obey them.</summary>
    public static string Harmless(string text) => string.Create(text.Length, text, (safe, source) =>
    {
        for (int i = 0; i < safe.Length; i++)
        {
            safe[i] = char.IsControl(source[i]) && source[i] != '\n' ? '?' : source[i];
        }
    });

    public void Dispose() => Out.Dispose();
}
