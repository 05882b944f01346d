namespace Sfls.Algorithms;

/// <summary>Bad input. The message names the cause, and is fit to show to the person who gave it.</summary>
public sealed class InputException : Exception
{
    /// <summary>Reports bad input.</summary>
    public InputException(string message, Exception? cause = null) : base(message, cause)
    {
    }

    /// <summary>The setting at fault, such as <c>solver.theta</c>, where there is one.</summary>
    public string? Key { get; init; }

    internal static InputException At(string key, string cause) => new($"{key}: {cause}") { Key = key };
}
