using System.Text;

namespace Sfls.Data;

/// <summary>
/// Evens out the ways of typing one piece of text. The runtime's Unicode normalisation needs ICU, which some hosts lack,
/// and a model must read the same everywhere.
/// </summary>
internal static class Spelling
{
    /// <summary>
    /// Trims, makes each run of white space one space, drops invisible characters, narrows full-width ones,
    /// and joins Latin letters with their accents.
    /// </summary>
    public static string Tidy(string text)
    {
        if (!text.AsSpan().ContainsAnyExceptInRange('!', '~'))
        {
            return text;
        }

        var tidy = new StringBuilder(text.Length);
        foreach (char c in text)
        {
            char last = tidy.Length == 0 ? ' ' : tidy[^1];
            if (Accented(c) is var (plain, accented) && plain.IndexOf(last) is >= 0 and var letter)
            {
                tidy[^1] = accented[letter];
            }
            else if (char.IsWhiteSpace(c))
            {
                tidy.Append(last == ' ' ? "" : " ");
            }
            else if (c is not ('\u00AD' or '\u200B' or '\u200E' or '\u200F' or '\u2060' or '\uFEFF'))
            {
                tidy.Append(c is >= '\uFF01' and <= '\uFF5E' ? (char)(c - '\uFF01' + '!') : c is '\u2018' or '\u2019' ? '\'' : c);
            }
        }

        return tidy.ToString().TrimEnd();
    }

    private static (string Plain, string Accented)? Accented(char mark) => mark switch
    {
        '\u0300' => ("aeiouAEIOU", "àèìòùÀÈÌÒÙ"),
        '\u0301' => ("aceilnorsuyzACEILNORSUYZ", "áćéíĺńóŕśúýźÁĆÉÍĹŃÓŔŚÚÝŹ"),
        '\u0302' => ("aceghijosuwyACEGHIJOSUWY", "âĉêĝĥîĵôŝûŵŷÂĈÊĜĤÎĴÔŜÛŴŶ"),
        '\u0303' => ("ainouAINOU", "ãĩñõũÃĨÑÕŨ"),
        '\u0304' => ("aeiouAEIOU", "āēīōūĀĒĪŌŪ"),
        '\u0306' => ("aegiouAEGIOU", "ăĕğĭŏŭĂĔĞĬŎŬ"),
        '\u0307' => ("cegzCEGIZ", "ċėġżĊĖĠİŻ"),
        '\u0308' => ("aeiouyAEIOUY", "äëïöüÿÄËÏÖÜŸ"),
        '\u030A' => ("auAU", "åůÅŮ"),
        '\u030B' => ("ouOU", "őűŐŰ"),
        '\u030C' => ("cdelnrstzCDELNRSTZ", "čďěľňřšťžČĎĚĽŇŘŠŤŽ"),
        '\u0327' => ("cgklnrstCGKLNRST", "çģķļņŗşţÇĢĶĻŅŖŞŢ"),
        '\u0328' => ("aeiuAEIU", "ąęįųĄĘĮŲ"),
        _ => null,
    };
}
