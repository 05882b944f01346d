using CsCheck;

namespace Sfls.Tests.Support;

internal static class SeededCases
{
    /// <summary>SFLS_FUZZ multiplies the number of cases, for a long run.</summary>
    private static readonly int Times = int.TryParse(Environment.GetEnvironmentVariable("SFLS_FUZZ"), out int times) ? times : 1;

    /// <summary>Checks the same cases on every run. Use it in place of CsCheck's Sample, whose seed fixes only the first.</summary>
    public static void CheckEach<T>(this Gen<T> cases, int count, Action<T> check, Func<T, string> print = null)
    {
        PCG random = new(1, 2024);
        for (int i = 0; i < count * Times; i++)
        {
            T input = cases.Generate(random, null, out _);
            if (Record.Exception(() => check(input)) is { } error)
            {
                Assert.Fail($"Case {i}: {print?.Invoke(input) ?? Check.Print(input)}\n{error}");
            }
        }
    }
}
