using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Sfls.Tests.Platform;

internal static class Eventually
{
    /// <summary>Long enough for a machine under heavy load. A passing test never waits it out.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    public static async Task Holds(Func<Task<bool>> condition, [CallerArgumentExpression(nameof(condition))] string text = null)
    {
        for (var clock = Stopwatch.StartNew(); !await condition(); await Task.Delay(50))
        {
            Assert.True(clock.Elapsed < Patience, $"This never came true: {text}");
        }
    }

    public static Task Holds(Func<bool> condition, [CallerArgumentExpression(nameof(condition))] string text = null) =>
        Holds(() => Task.FromResult(condition()), text);
}
