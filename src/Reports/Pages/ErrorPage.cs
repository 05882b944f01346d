using Sfls.Algorithms;
using Sfls.Reports.Markup;

namespace Sfls.Reports.Pages;

internal static class ErrorPage
{
    /// <summary>A page that cannot be drawn just now tries again by itself. One that does not exist does not.</summary>
    public static string Render(Exception error)
    {
        // A store's own message can name its host and user, which the pages' readers need not know.
        string cause = error is StoreException ? "The store cannot be read just now. The silo's log has the cause." : error.Message;
        return Layout.Document("Error", Html.Of($"<p>{cause}</p>"), live: true, changing: error is not InputException);
    }
}
