using System.Globalization;
using System.Text.Json;
using Sfls.Algorithms.Models;
using Sfls.Algorithms.Rules;
using Sfls.Common;
using Sfls.Models.Files;
using Sfls.Reports.Tables;

namespace Sfls.Reports.Models;

/// <summary>Each column's effect, for people and for scripts.</summary>
internal static class EffectsReport
{
    private const int ColumnsShown = 40, ValuesShown = 12;

    /// <summary>A curve is shown without the points that lie this near the line between their neighbours.</summary>
    private const double Negligible = 0.05;

    public static void WriteFields(Utf8JsonWriter json, Classifier classifier)
    {
        Effects effects = new(classifier);
        json.WriteTexts("scores", effects.ScoreNames);
        json.WriteList("base", effects.Base, json.WriteNumberValue);
        json.WriteObjects("columns", effects.Columns, column =>
        {
            json.WriteString("name", column.Name);
            json.WriteList("slope", column.Slope, json.WriteNumberValue);
            json.WriteObjects("effects", column.Effects, effect =>
            {
                json.WriteString("value", effect.Value);
                ResultJson.Number(json, "at", effect.At);
                json.WriteList("scores", effect.Scores, json.WriteNumberValue);
            });
        });
    }

    /// <param name="classifier">The model.</param>
    /// <param name="all">Whether to list every column and value, rather than those that tell the most.</param>
    public static IEnumerable<string> Describe(Classifier classifier, bool all)
    {
        Effects effects = new(classifier);
        Choices choices = new(classifier.Classes, classifier.Parts.Positive);
        List<string[]> rows =
            [["column", "value", .. effects.ScoreNames.Select(Wording.Printable)], ["(base)", "", .. Cells(effects.Base)]];
        foreach (ColumnEffects column in all ? effects.Columns : effects.Columns.Take(ColumnsShown))
        {
            Effect[] shown = all ? column.Effects : Telling(column);
            List<string[]> lines = [.. shown.Select(effect => (string[])["", Wording.Printable(effect.Value), .. Cells(effect.Scores)])];
            if (shown.Length < column.Effects.Length)
            {
                lines.Add(["", $"({column.Effects.Length - shown.Length} more)", ""]);
            }
            else if (column.Slope.Length > 0)
            {
                lines.Add(["", "each unit more", .. Cells(column.Slope, "G3")]);
            }

            lines[0][0] = Wording.Printable(column.Name);
            rows.AddRange(lines);
        }

        string decision = choices.IsBinary
            ? $"Above 0, the answer is {Wording.Quote(choices.Names[Choices.Yes])}."
            : "The greatest score gives the class.";
        int hidden = all ? 0 : effects.Columns.Length - ColumnsShown;
        return
        [
            $"A row's score is the base plus each column's effect. {decision}",
            "",
            .. TextTable.Align(rows),
            .. hidden > 0 ? ["", $"{Wording.Whole(hidden)} more columns have smaller effects."] : Array.Empty<string>(),
            .. all
                ? Array.Empty<string>()
                : ["", "The widest effects come first, and a curve shows its sharpest bends. --all lists everything."],
        ];
    }

    private static IEnumerable<string> Cells(double[] numbers, string format = "+0.00;-0.00; 0.00") =>
        numbers.Select(number => number.ToString(format, CultureInfo.InvariantCulture));

    /// <summary>Of many categories, those with the largest effects; of a curve, its ends and its sharpest bends.</summary>
    private static Effect[] Telling(ColumnEffects column)
    {
        Effect[] effects = column.Effects;
        if (effects.Length <= ValuesShown)
        {
            return effects;
        }

        if (column.Slope is [])
        {
            return [.. effects.Intersect(effects.OrderByDescending(effect => effect.Scores.Max(Math.Abs)).Take(ValuesShown))];
        }

        // The first bin is worth a line only where the curve jumps after it.
        bool jumps = effects[0].Scores.Zip(effects[1].Scores, (below, above) => Math.Abs(above - below)).Max() > Negligible;
        IEnumerable<Effect> offCurve = effects.Skip(jumps ? 0 : 1).Where(effect => effect.At is null);
        return [.. effects.Intersect([.. offCurve, .. Bends(Array.FindAll(effects, effect => effect.At is not null))])];
    }

    /// <summary>Douglas and Peucker's simplification, to a fixed number of points.</summary>
    private static IEnumerable<Effect> Bends(Effect[] curve)
    {
        SortedSet<int> kept = [0, curve.Length - 1];
        while (kept.Count < ValuesShown - 1)
        {
            (int point, double distance) = kept.Zip(kept.Skip(1))
                .SelectMany(ends => Enumerable.Range(ends.First, ends.Second - ends.First)
                    .Select(i => (Point: i, Distance: OffLine(curve[i], curve[ends.First], curve[ends.Second]))))
                .MaxBy(each => each.Distance);
            if (distance < Negligible || !kept.Add(point))
            {
                break;
            }
        }

        return kept.Select(i => curve[i]);
    }

    private static double OffLine(Effect point, Effect from, Effect to)
    {
        double share = (point.At!.Value - from.At!.Value) / (to.At!.Value - from.At.Value);
        return point.Scores.Select((score, lane) => Math.Abs(score - double.Lerp(from.Scores[lane], to.Scores[lane], share))).Max();
    }
}
