namespace Sfls.Reports.Campaigns;

internal static class Durations
{
    /// <summary>An estimate, to no more precision than it has.</summary>
    public static string Rough(double seconds) => seconds switch
    {
        < 100 => FormattableString.Invariant($"{Math.Ceiling(seconds):0} s"),
        < 6000 => FormattableString.Invariant($"{seconds / 60:0} min"),
        _ => FormattableString.Invariant($"{seconds / 3600:N1} h"),
    };
}
