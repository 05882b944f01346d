namespace Sfls.Algorithms.Domains;

/// <summary>Coefficients·x is at most the limit, or is equal to it.</summary>
internal sealed record LinearRow(double[] Coefficients, double Limit, bool IsEquality);
