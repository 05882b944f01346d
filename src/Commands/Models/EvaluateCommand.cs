using System.CommandLine;
using Sfls.Algorithms.Models;
using Sfls.Commands.Shared;
using Sfls.Common;
using Sfls.Reports.Models;

namespace Sfls.Commands.Models;

/// <summary><c>sfls evaluate</c>: a model's real rates, and its rules or convex constraints, on labelled rows.</summary>
internal static class EvaluateCommand
{
    public static Command Create(CommandContext context)
    {
        Option<bool> asJson = Verb.JsonOption();
        Verb command = new(
            "evaluate", "Measures a model on labelled rows: its real rates, and its constraints.", "evaluate model test.csv") { asJson };
        ModelArguments arguments = new(command);
        command.SetAction(parsed =>
        {
            Model model = arguments.LoadModel(parsed, context);
            List<string> notes = [];
            List<Evaluation> parts = [.. model.Evaluate(arguments.Data(parsed), arguments.Dialect(parsed), notes)];
            context.Note(notes.Distinct());
            if (!parsed.GetValue(asJson))
            {
                Classifier classifier = model.Classifier!;
                context.Print(RuleText.Covers(parts)
                    ? [.. RuleText.Describe(parts), "", .. classifier.Guarantee]
                    : EvaluationText.Describe(parts, classifier, model.Constraints).Skip(1));
                context.Print(classifier.Warnings(parts[0]));
                return;
            }

            context.WriteJson(json =>
            {
                json.WriteString("kind", model.Kind);
                json.WriteBoolean("feasible_in_training", model.Feasible);
                json.WriteTexts("data_notes", notes.Distinct());
                json.WriteObjects("metrics", parts, part => EvaluationJson.WriteFields(json, part));
            });
        });
        return command;
    }
}
