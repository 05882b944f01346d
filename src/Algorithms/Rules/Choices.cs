using Sfls.Data;

namespace Sfls.Algorithms.Rules;

/// <summary>The decisions that a classifier chooses from: no and yes where some labels are positive, and otherwise every label.</summary>
internal sealed class Choices
{
    public const int No = 0, Yes = 1;

    public Choices(string[] classes, string[] positive)
    {
        Classes = classes;
        Positive = positive;
        string yes = string.Join(" or ", positive);
        string no = classes.Except(positive).ToArray() is [var only] ? only : $"not {yes}";
        Names = IsBinary ? [no, yes] : classes;
    }

    /// <summary>The training labels, in order.</summary>
    public string[] Classes { get; }

    /// <summary>The labels that count as yes, if any.</summary>
    public string[] Positive { get; }

    /// <summary>Each decision as it is printed.</summary>
    public string[] Names { get; }

    public bool IsBinary => Positive.Length > 0;

    public int Count => Names.Length;

    /// <summary>How many scores a row has: one for yes against no, or one for each class.</summary>
    public int Scores => IsBinary ? 1 : Count;

    /// <summary>Yes for a lone score above 0; otherwise the class with the greatest score, or the first of several.</summary>
    public static int Decide(ReadOnlySpan<double> scores)
    {
        if (scores.Length == 1)
        {
            return scores[0] > 0 ? Yes : No;
        }
        int best = 0;
        for (int c = 1; c < scores.Length; c++)
        {
            best = scores[c] > scores[best] ? c : best;
        }
        return best;
    }

    /// <summary>The right decision for a label. It is -1 for a class that training did not show, whose rows are always wrong.</summary>
    public int RightFor(string label)
    {
        if (!IsBinary)
        {
            return Labels.IndexOf(Classes, label);
        }
        return Labels.IndexOf(Positive, label) >= 0 ? Yes : No;
    }

    /// <summary>The decision that a label or a printed decision stands for, or -1.</summary>
    public int Find(string text) => Labels.IndexOf(Classes, text) >= 0 ? RightFor(text) : Labels.IndexOf(Names, text);
}
