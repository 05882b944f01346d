using CsCheck;

namespace Sfls.Tests.Data;

internal static class SeededCases
{
    /// <summary>Checks the same cases on every run: CsCheck's own seed fixes only the first.</summary>
    public static void CheckEach<T>(this Gen<T> cases, int count, Action<T> check, Func<T, string> print = null)
    {
        PCG random = new(1, 2024);
        for (int i = 0; i < count; i++)
        {
            T input = cases.Generate(random, null, out _);
            if (Record.Exception(() => check(input)) is { } error)
            {
                Assert.Fail($"Case {i}: {print?.Invoke(input) ?? input.ToString()}\n{error}");
            }
        }
    }
}
