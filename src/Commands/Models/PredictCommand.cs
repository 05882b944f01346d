using System.CommandLine;
using System.Globalization;
using System.Text;
using System.Text.Json;
using Sfls.Algorithms;
using Sfls.Algorithms.Data;
using Sfls.Algorithms.Models;
using Sfls.Commands.Results;
using Sfls.Commands.Shared;

namespace Sfls.Commands.Models;

/// <summary><c>sfls predict</c>: one prediction for each row, written as the rows are read.</summary>
internal static class PredictCommand
{
    private const int FlushSize = 1 << 15;

    public static Command Create(CommandContext context)
    {
        Option<bool> randomised = new("--randomised", "--randomized")
        {
            Description =
                "Fairness: say yes with probability score + 1/2, as the guarantee assumes, and not just where the score is above 0.",
        };
        Option<long> seed = new("--seed") { Description = "Fixes the draws of --randomised. Default: 0.", HelpName = "n" };
        Option<bool> scores = new("--scores") { Description = "Print a CSV table with the scores beside each prediction." };
        Option<bool> asJson = Verb.JsonOption();
        Verb command = new(
            "predict",
            "Prints a model's prediction for each row. The rows need no label.",
            "predict model new.csv",
            "predict model new.csv --randomised --seed 7 --scores") { randomised, seed, scores, asJson };
        ModelArguments arguments = new(command);
        command.SetAction(parsed =>
        {
            Classifier classifier = arguments.LoadModel(parsed, context).Classifier!;
            RandomSource? random = parsed.GetValue(randomised) ? new(parsed.GetValue(seed)) : null;
            if (random is not null && classifier is not FairClassifier)
            {
                throw new InputException("--randomised: only a fairness model has a randomised classifier.");
            }

            List<string> notes = random is null && classifier is FairClassifier
                ? ["These are the thresholded classifier's predictions, which have no fairness guarantee. For that, add --randomised."]
                : [];
            IEnumerable<Prediction> predictions = classifier.Predict(arguments.Data(parsed), arguments.Dialect(parsed), random, notes);
            string[] scoreNames = parsed.GetValue(scores) ? classifier.ScoreNames : [];
            if (parsed.GetValue(asJson))
            {
                context.WriteJson(json => WriteJson(json, predictions, scoreNames));
            }
            else
            {
                WriteLines(context.Out, predictions, scoreNames);
            }

            context.Note(notes);
        });
        return command;
    }

    private static void WriteLines(TextWriter output, IEnumerable<Prediction> predictions, string[] scoreNames)
    {
        Dictionary<string, string> cells = [];
        StringBuilder lines = new(scoreNames.Length > 0 ? $"prediction,{string.Join(',', scoreNames.Select(Cell))}\n" : "");
        foreach ((string label, double[] scores) in predictions)
        {
            lines.Append(cells.TryGetValue(label, out string? cell) ? cell : cells[label] = Cell(label));
            for (int i = 0; i < scoreNames.Length; i++)
            {
                lines.Append(CultureInfo.InvariantCulture, $",{scores[i]}");
            }

            if (lines.Append('\n').Length > FlushSize)
            {
                output.Write(lines);
                lines.Clear();
            }
        }

        output.Write(lines);
    }

    private static void WriteJson(Utf8JsonWriter json, IEnumerable<Prediction> predictions, string[] scoreNames)
    {
        json.WriteStartArray("predictions");
        foreach ((string label, double[] scores) in predictions)
        {
            if (scoreNames.Length == 0)
            {
                json.WriteStringValue(label);
            }
            else
            {
                json.WriteStartObject();
                json.WriteString("prediction", label);
                for (int i = 0; i < scoreNames.Length; i++)
                {
                    ResultJson.Number(json, scoreNames[i], scores[i]);
                }

                json.WriteEndObject();
            }

            if (json.BytesPending > FlushSize)
            {
                json.Flush();
            }
        }

        json.WriteEndArray();
    }

    /// <summary>A label as a CSV cell that no spreadsheet takes for a formula.</summary>
    private static string Cell(string label)
    {
        bool formula = label is ['=' or '+' or '-' or '@', _, ..]
            && !double.TryParse(label, NumberStyles.Float, CultureInfo.InvariantCulture, out _);
        return Export.Quote(Wording.Printable(formula ? $"'{label}" : label));
    }
}
