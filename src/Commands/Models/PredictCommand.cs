using System.CommandLine;
using System.Globalization;
using Sfls.Algorithms;
using Sfls.Algorithms.Models;
using Sfls.Commands.Shared;
using Sfls.Common;
using Sfls.Data;
using Sfls.Reports.Models;

namespace Sfls.Commands.Models;

/// <summary><c>sfls predict</c>: one prediction for each row, written as the rows are read.</summary>
internal static class PredictCommand
{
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
            "Prints a model's prediction for each row: a label, or an inventory's order. The rows need no label.",
            "predict model new.csv",
            "predict model new.csv --randomised --seed 7 --scores") { randomised, seed, scores, asJson };
        ModelArguments arguments = new(command);
        command.SetAction(parsed =>
        {
            Model model = arguments.LoadModel(parsed, context, orPolicy: true);
            if (model.Inventory is { } inventory)
            {
                if (parsed.GetValue(randomised) || parsed.GetValue(scores))
                {
                    throw new InputException("An inventory model gives one order for each state: it has no --scores or --randomised.");
                }

                PrintOrders(context, inventory, arguments.Data(parsed), arguments.Dialect(parsed), parsed.GetValue(asJson));
                return;
            }

            Classifier classifier = model.Classifier!;
            RandomSource? random = parsed.GetValue(randomised) ? new(parsed.GetValue(seed)) : null;
            if (random is not null && classifier.UnrandomisedNote is null)
            {
                throw new InputException("--randomised: only a fairness model has a randomised classifier.");
            }

            List<string> notes = random is null && classifier.UnrandomisedNote is { } note ? [note] : [];
            IEnumerable<Prediction> predictions = classifier.Predict(arguments.Data(parsed), arguments.Dialect(parsed), random, notes);
            string[] scoreNames = parsed.GetValue(scores) ? classifier.ScoreNames : [];
            if (parsed.GetValue(asJson))
            {
                context.WriteJson(json => PredictionWriter.WriteJson(json, predictions, scoreNames));
            }
            else
            {
                PredictionWriter.WriteLines(context.Out, predictions, scoreNames);
            }

            context.Note(notes);
        });
        return command;
    }

    private static void PrintOrders(CommandContext context, InventoryAnswer inventory, DataFile states, TableDialect dialect, bool asJson)
    {
        List<string> notes = [];
        IEnumerable<double> orders = inventory.Orders(states, dialect, notes);
        if (asJson)
        {
            context.WriteJson(json => json.WriteList("predictions", orders, json.WriteNumberValue));
        }
        else
        {
            context.Print(orders.Select(order => order.ToString(CultureInfo.InvariantCulture)));
        }

        context.Note(notes);
    }
}
