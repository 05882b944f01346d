using System.CommandLine;
using System.Globalization;
using Sfls.Algorithms;
using Sfls.Algorithms.Models;
using Sfls.Commands.Shared;
using Sfls.Data;
using Sfls.Reports.Models;

namespace Sfls.Commands.Models;

/// <summary><c>sfls predict</c>: one prediction for each row, written as the rows are read.</summary>
internal sealed class PredictCommand
{
    private readonly Option<bool> randomised = new("--randomised", "--randomized")
    {
        Description = "Fairness: say yes with probability score + 1/2, as the guarantee assumes, and not just where the score is above 0.",
    };

    private readonly Option<long> seed = new("--seed") { Description = "Fixes the draws of --randomised. Default: 0.", HelpName = "n" };
    private readonly Option<bool> scores = new("--scores") { Description = "Print a CSV table with the scores beside each prediction." };
    private readonly Option<string[]> keep = new("--keep") { Description = "Columns to carry along, such as an id.", HelpName = "a,b" };
    private readonly Option<string> output = new("--out") { Description = "Write a .csv or .parquet file instead.", HelpName = "file" };
    private readonly Option<bool> asJson = Verb.JsonOption();
    private readonly CommandContext context;
    private readonly ModelArguments arguments;
    private readonly Verb command;

    private PredictCommand(CommandContext context)
    {
        this.context = context;
        command = new(
            "predict",
            "Prints a model's prediction for each row: a label, or an inventory's order. The rows need no label.",
            "predict model new.csv",
            "predict model new.parquet --keep id --scores --out decisions.parquet",
            "predict model new.csv --randomised --seed 7") { randomised, seed, scores, keep, output, asJson };
        arguments = new(command);
        command.SetAction(Run);
    }

    public static Command Create(CommandContext context) => new PredictCommand(context).command;

    private void Run(ParseResult parsed)
    {
        Model model = arguments.LoadModel(parsed, context, orPolicy: true);
        string[] kept = [.. (parsed.GetValue(keep) ?? []).SelectMany(names => names.Split(',', StringSplitOptions.TrimEntries))];
        List<string> notes = [];
        PredictionWriter writer = model.Inventory is { } inventory
            ? Orders(parsed, inventory, kept, notes)
            : Decisions(parsed, model.Classifier!, kept, notes);
        if (writer.RepeatedName is { } repeated)
        {
            throw new InputException($"--keep: the output would have two columns called '{repeated}'.");
        }

        if (parsed.GetValue(output) is { } path)
        {
            writer.Save(parsed.GetValue(asJson) ? throw new InputException("Give either --out or --json, not both.") : path);
            notes.Add($"Saved {path}.");
        }
        else if (parsed.GetValue(asJson))
        {
            context.WriteJson(writer.WriteJson);
        }
        else
        {
            writer.WriteLines(context.Out);
        }

        context.Note(notes);
    }

    private PredictionWriter Decisions(ParseResult parsed, Classifier classifier, string[] kept, List<string> notes)
    {
        bool draws = parsed.GetValue(randomised);
        if (classifier.UnrandomisedNote is { } note)
        {
            notes.Add(draws
                ? "A row's draw follows from the seed and its cells. Identical rows in separate calls need an id column, "
                    + "or their own seeds."
                : note);
        }
        else if (draws)
        {
            throw new InputException("--randomised: only a fairness model has a randomised classifier.");
        }

        var predictions =
            classifier.Predict(arguments.Data(parsed), arguments.Dialect(parsed), draws ? parsed.GetValue(seed) : null, kept, notes);
        return new(predictions, kept, parsed.GetValue(scores) ? classifier.ScoreNames : [], areNumbers: false);
    }

    private PredictionWriter Orders(ParseResult parsed, InventoryAnswer inventory, string[] kept, List<string> notes)
    {
        if (parsed.GetValue(randomised) || parsed.GetValue(scores))
        {
            throw new InputException("An inventory model gives one order for each state: it has no --scores or --randomised.");
        }

        RowTags tags = new(kept, wantsDigests: false);
        var orders = inventory.Orders(arguments.Data(parsed), arguments.Dialect(parsed), notes, tags)
            .Select(order => new Prediction(order.ToString(CultureInfo.InvariantCulture), []) { Kept = tags.Take().Cells });
        return new(orders, kept, [], areNumbers: true);
    }
}
