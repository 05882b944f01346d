using System.CommandLine;
using Sfls.Commands.Shared;
using Sfls.Common;
using Sfls.Reports.Paper;
using Sfls.Reports.Tables;
using Sfls.Silo.Hosting;
using Sfls.Storage.Stores;

namespace Sfls.Commands.Paper;

/// <summary><c>sfls paper</c>: the paper's three figures, their numbers, and its claims beside what was measured.</summary>
internal sealed class PaperCommand(CommandContext context)
{
    private const int MostSeeds = 100;

    private readonly Option<string> data =
        new("--data") { HelpName = "DIR", Description = "The data sets' folder. Without it, only Figure 1 is drawn." };
    private readonly Option<string> folder =
        new("--out") { HelpName = "DIR", Description = "For the figures, experiment files and store.", Required = true };
    private readonly Option<int?> seeds =
        new("--seeds") { HelpName = "N", Description = "Repeat each run with N seeds, for the claims. Default: 1." };
    private readonly Option<bool> json = Verb.JsonOption();
    private readonly List<string> written = [];

    public static Command Create(CommandContext context) => new PaperCommand(context).Describe();

    private Verb Describe()
    {
        Verb command = new(
            "paper",
            "Runs the paper's experiments and draws its three figures. Run again, it resumes. "
                + "Its store is DIR/store unless you name another.",
            "paper --data datasets --out figures",
            "paper --data datasets --out figures --seeds 5") { data, folder, seeds, json };
        SessionOptions options = new(command, computes: true);
        command.SetAction((parsed, _) => RunAsync(parsed, options));
        return command;
    }

    private async Task<int> RunAsync(ParseResult parsed, SessionOptions options)
    {
        string output = parsed.GetRequiredValue(folder);
        int repeats = SessionOptions.InRange(parsed.GetValue(seeds) ?? 1, "--seeds", 1, MostSeeds);
        DataFolder dataFolder = new(parsed.GetValue(data));
        SiloSettings settings = options.Settings(parsed, context);
        if (settings.Location is EmbeddedLocation && parsed.GetValue<string>("--store") is null)
        {
            settings = settings with { Location = new EmbeddedLocation(Path.Combine(output, "store")) };
        }

        PaperRun run = new(new(Path.Combine(output, "experiments")), dataFolder, repeats, settings, context);
        await run.RunAsync();
        foreach (PaperFigure figure in PaperFigure.Arrange(run.Panels))
        {
            Write(Path.Combine(output, $"figure{figure.Number}.svg"), file => file.Write(figure.Svg()));
            Write(Path.Combine(output, $"figure{figure.Number}.csv"), figure.WriteCsv);
        }

        Finding[] findings = [.. Claims.Judge([.. PaperFigure.Arrange(run.Panels).SelectMany(figure => figure.Panels)])];
        Write(Path.Combine(output, "claims.csv"), file => Export.Csv(file, Claims.Columns, findings));
        Print(run, findings, parsed.GetValue(json));
        context.Note(run.AnyFailed ? [$"The figures lack some trials, which did not complete in {settings.Location}."] : []);
        return run.AnyFailed ? ExitStatus.Failed : ExitStatus.Done;
    }

    private void Write(string path, Action<TextWriter> write)
    {
        OutputFile.Write(path, stream =>
        {
            using StreamWriter writer = new(stream, leaveOpen: true);
            write(writer);
        });
        written.Add(path);
    }

    private void Print(PaperRun run, Finding[] findings, bool asJson)
    {
        if (!asJson)
        {
            context.Print([.. TextTable.Lines(Claims.Columns, findings), "", $"Wrote {string.Join(", ", written)}."]);
            return;
        }

        context.WriteJson(writer =>
        {
            writer.WriteTexts("files", written);
            writer.WriteTexts("skipped", run.Skipped);
            writer.WriteObjects("claims", findings, finding =>
                Array.ForEach(Claims.Columns, column => writer.WriteString(column.Name, column.Value(finding) as string)));
        });
    }
}
