using Sfls.Common;
using Sfls.Data;

namespace Sfls.Algorithms.Rules;

/// <summary>Reads rules and rates. Every error points at its place in the text.</summary>
internal sealed class RuleParser
{
    private static readonly string[] RateNames = Array.ConvertAll(RateKind.All, kind => kind.Name);

    private readonly string key, text;
    private int at;

    private RuleParser(string key, string text)
    {
        this.key = key;
        this.text = text;
    }

    private Place Here => new(key, text, at);

    /// <param name="key">The setting that holds the rule.</param>
    /// <param name="text">The rule.</param>
    /// <param name="named">Gives the limit that a word stands for, or throws an error at the word's place.</param>
    public static Rule ReadRule(string key, string text, Func<string, Place, double> named) => new RuleParser(key, text).WholeRule(named);

    public static RateTerm ReadRate(string key, string text)
    {
        RuleParser parser = new(key, text);
        RateTerm rate = parser.Rate(RateNames);
        parser.End("expected one rate and nothing more, as in error(label=4).");
        return rate;
    }

    private Rule WholeRule(Func<string, Place, double> named)
    {
        RuleForm? comparison = Word().ToLowerInvariant() switch
        {
            "ratio" => RuleForm.Ratio,
            "difference" => RuleForm.Difference,
            _ => null,
        };
        RateTerm rate;
        if (comparison is null)
        {
            at = 0;
            rate = Rate([.. RateNames, "ratio", "difference"]);
        }
        else
        {
            Expect("(", "expected '(' and a rate, as in ratio(positive_rate(sex)).");
            rate = Rate(RateNames);
            Expect(")", "expected ')' after the rate.");
            if (rate.Rows.Length == 0)
            {
                throw rate.Place.Error($"there are no groups to compare. Name their column, as in {rate.Kind.Name}(sex).");
            }
        }
        Rule rule = new(Form(comparison), rate, Limit(named));
        End("expected the end of the rule. Give each rule as an item of its own.");
        return rule;
    }

    private RuleForm Form(RuleForm? comparison)
    {
        switch (comparison)
        {
            case RuleForm.Ratio:
                Expect(">=", "expected '>=': a ratio is the lowest rate over the highest, so it takes a lower limit.");
                return RuleForm.Ratio;
            case RuleForm.Difference:
                Expect("<=", "expected '<=': a difference is the highest rate less the lowest, so it takes an upper limit.");
                return RuleForm.Difference;
            default:
                if (Take("<="))
                {
                    return RuleForm.AtMost;
                }
                Expect(">=", "expected '<=' or '>=', and a limit.");
                return RuleForm.AtLeast;
        }
    }

    private double Limit(Func<string, Place, double> named)
    {
        SkipSpaces();
        Place place = Here;
        string word = While(c => !char.IsWhiteSpace(c));
        if (Condition.Number(word) is { } limit)
        {
            return limit is >= 0 and <= 1 ? limit + 0.0 : throw place.Error("a limit is a share from 0 to 1, such as 0.8 for 80%.");
        }
        return word is [var first, ..] && char.IsLetter(first)
            ? named(word, place)
            : throw place.Error("expected a limit from 0 to 1, such as 0.8.");
    }

    private RateTerm Rate(string[] suggestions)
    {
        SkipSpaces();
        Place place = Here;
        string name = Word();
        RateKind kind = Array.Find(RateKind.All, known => Labels.Comparer.Equals(known.Name, name)) ?? throw place.Error(name == ""
            ? $"expected a rate: {string.Join(", ", RateNames)}."
            : $"unknown rate {Wording.Quote(name)}. {Text.Suggest(name, suggestions)}");
        List<Condition> rows = [];
        if (Take("("))
        {
            Place opening = Here with { At = at - 1 };
            do
            {
                rows.Add(Part());
            }
            while (Take("&"));
            if (!Take(")"))
            {
                throw at == text.Length ? opening.Error("this bracket is never closed.") : Here.Error("expected ')' or ' & '.");
            }
        }
        return new(kind, [.. rows], place);
    }

    private Condition Part()
    {
        SkipSpaces();
        Place place = Here;
        string column = Spelling.Tidy(Name("a column", endsAt: "!<>="));
        string? sign = Take("==") ? "=" : Array.Find(Condition.Signs, Take);
        if (sign is null)
        {
            return new(column, null, [], place);
        }
        SkipSpaces();
        Place first = Here;
        List<string> values = [];
        do
        {
            values.Add(Labels.Canonical(Name("a value", endsAt: "|")));
        }
        while (Take("|"));
        return sign is "=" or "!=" || (values is [var only] && Condition.Number(only) is not null)
            ? new(column, sign, [.. values], place)
            : throw first.Error($"expected one number after '{sign}'.");
    }

    /// <summary>A column or a value: in double quotes, or else up to " &amp; " or a bracket that it did not open.</summary>
    private string Name(string what, string endsAt)
    {
        if (Take("\""))
        {
            Place opening = Here with { At = at - 1 };
            string quoted = While(c => c != '"');
            return Take("\"") ? quoted : throw opening.Error("this quote is never closed.");
        }
        int start = at;
        for (int depth = 0; at < text.Length; at++)
        {
            bool joins = text[at] == '&' && char.IsWhiteSpace(text[at - 1]);
            if (depth == 0 && (text[at] == ')' || joins || endsAt.Contains(text[at])))
            {
                break;
            }
            depth += text[at] switch { '(' => 1, ')' => -1, _ => 0 };
        }
        return at > start ? text[start..at].TrimEnd() : throw Here.Error($"expected {what}.");
    }

    private string Word()
    {
        SkipSpaces();
        return While(c => char.IsLetterOrDigit(c) || c is '_' or '-');
    }

    private string While(Func<char, bool> holds)
    {
        int start = at;
        while (at < text.Length && holds(text[at]))
        {
            at++;
        }
        return text[start..at];
    }

    private void SkipSpaces() => While(char.IsWhiteSpace);

    private bool Take(string sign)
    {
        SkipSpaces();
        bool found = text.AsSpan(at).StartsWith(sign);
        at += found ? sign.Length : 0;
        return found;
    }

    private void Expect(string sign, string complaint)
    {
        if (!Take(sign))
        {
            throw Here.Error(complaint);
        }
    }

    private void End(string complaint)
    {
        SkipSpaces();
        if (at < text.Length)
        {
            throw Here.Error(complaint);
        }
    }
}
