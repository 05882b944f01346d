using System.Data.Common;

namespace Sfls.Storage.Records;

/// <summary>Tells a failure that every retry would meet again from an outage, which may pass.</summary>
internal static class LastingFaults
{
    /// <summary>SQLSTATE's classes for bad data, a broken constraint and a limit of the program.</summary>
    private static readonly string[] Classes = ["22", "23", "54"];

    public static bool Includes(Exception? failure) => failure switch
    {
        null => false,
        OutOfMemoryException or OverflowException or RefusedRecordException => true,
        DbException { SqlState: { Length: 5 } state } when Classes.Contains(state[..2]) => true,
        _ => Includes(failure.InnerException),
    };
}
