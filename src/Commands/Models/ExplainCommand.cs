using System.CommandLine;
using Sfls.Algorithms.Models;
using Sfls.Commands.Shared;
using Sfls.Reports.Models;

namespace Sfls.Commands.Models;

/// <summary><c>sfls explain</c>: what each column adds to a model's scores.</summary>
internal static class ExplainCommand
{
    public static Command Create(CommandContext context)
    {
        Argument<string> model = ModelArguments.ModelArgument();
        Option<bool> all = new("--all") { Description = "List every column, category and bin." };
        Option<bool> asJson = Verb.JsonOption();
        Verb command = new(
            "explain", "Prints each column's effect on a model's scores.", "explain model", "explain model --all") { model, all, asJson };
        command.SetAction(parsed =>
        {
            Classifier classifier = ModelArguments.Load(parsed.GetRequiredValue(model), context).Classifier!;
            if (parsed.GetValue(asJson))
            {
                context.WriteJson(json => EffectsReport.WriteFields(json, classifier));
            }
            else
            {
                context.Print(EffectsReport.Describe(classifier, parsed.GetValue(all)));
            }
        });
        return command;
    }
}
