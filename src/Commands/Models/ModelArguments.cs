using System.CommandLine;
using Sfls.Algorithms;
using Sfls.Algorithms.Models;
using Sfls.Commands.Shared;
using Sfls.Data;
using Sfls.Data.Reading;
using Sfls.Models.Files;

namespace Sfls.Commands.Models;

/// <summary>The MODEL and DATA of <c>predict</c> and <c>evaluate</c>, with the flags that say how DATA is written.</summary>
internal sealed class ModelArguments
{
    private readonly Argument<string> model = ModelArgument();
    private readonly Argument<string> data =
        new("DATA") { Description = "The rows: a file, a pattern or list of parts, or - for standard input." };
    private readonly KeyFlags dialect;

    public ModelArguments(Command command)
    {
        command.Arguments.Add(model);
        command.Arguments.Add(data);
        dialect = new(command, "data", DataKeys.Dialect);
    }

    public static Argument<string> ModelArgument() => new("MODEL") { Description = "A model.json, or the folder that holds it." };

    /// <summary>The model, which is sure to have a classifier, or else an ordering policy where that will do.</summary>
    public static Model Load(string path, CommandContext context, bool orPolicy = false)
    {
        DataFile file = DataFile.Local(Directory.Exists(path) ? ModelOutput.PathIn(path) : path);
        Model loaded = ModelJson.Read(file, context.Kinds);
        if (loaded.Classifier is null && !(orPolicy && loaded.Inventory is not null))
        {
            throw new InputException(
                $"{file.Name}: a model of kind '{loaded.Kind}' is not a classifier. " + (loaded.Inventory is null
                    ? "Its answer is the field 'x' of that file."
                    : "'sfls predict' gives its order for each state."));
        }

        context.Note(
            loaded.Feasible ? [] : ["This model is NOT feasible: its run found no point that meets the limits, or could not certify one."]);
        return loaded;
    }

    public Model LoadModel(ParseResult parsed, CommandContext context, bool orPolicy = false) =>
        Load(parsed.GetRequiredValue(model), context, orPolicy);

    public DataFile Data(ParseResult parsed) => DataPaths.Find(parsed.GetRequiredValue(data));

    public TableDialect Dialect(ParseResult parsed) => new DataSettings(dialect.Read(parsed)).Dialect;
}
