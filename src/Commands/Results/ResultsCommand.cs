using System.CommandLine;
using System.Text;
using Sfls.Algorithms;
using Sfls.Commands.Shared;
using Sfls.Reports.Campaigns;
using Sfls.Reports.Tables;
using Sfls.Storage.Campaigns;
using Sfls.Sweeps.Campaigns;
using Sfls.Sweeps.Planning;
using Sfls.Sweeps.Trials;

namespace Sfls.Commands.Results;

/// <summary>
/// <c>sfls results</c>: a campaign's leaderboard, its trials sorted and filtered, their exports, or one trial whole.
/// </summary>
internal sealed class ResultsCommand(CommandContext context)
{
    private readonly Argument<string> name = new("NAME") { Description = "The campaign." };
    private readonly Option<string> trial =
        new("--trial") { HelpName = "ID", Description = "One trial whole: its id, the start of it, or 'best'." };
    private readonly Option<string> folder =
        new("--out") { HelpName = "DIR", Description = "Save the trial, or else the winner that meets --where, as DIR/model.json." };
    private readonly Option<bool> all = new("--all") { Description = "List every trial, in place of the leaderboard." };
    private readonly Option<string[]> where = new("--where")
    {
        HelpName = "CONDITION",
        Description = "Keep the trials that meet this, such as 'tau<=0.1' or state=failed; ~ means contains. May be repeated.",
    };

    private readonly Option<string> sort =
        new("--sort") { HelpName = "COLUMN", Description = "Sort each problem's trials by a column of the export." };
    private readonly Option<bool> descending = new("--desc") { Description = "Sort from the largest down." };
    private readonly Option<int?> limit = new("--limit") { HelpName = "N", Description = "Keep the first N trials of each problem." };
    private readonly Option<bool> json = Verb.JsonOption();
    private readonly Option<bool> csv = new("--csv") { Description = "Export CSV to standard output." };
    private readonly Option<bool> jsonLines = new("--jsonl") { Description = "Export JSON Lines to standard output." };
    private readonly Option<bool> paths =
        new("--paths") { Description = "Export a row for each outer iteration, not for each trial." };

    public static Command Create(CommandContext context) => new ResultsCommand(context).Describe();

    private Verb Describe()
    {
        Verb command = new(
            "results",
            "Shows, sorts, filters and exports a campaign's trials, or saves one as a model.",
            "results adult-by-sex",
            "results adult-by-sex --where 'tau<=0.1' --sort objective --limit 5",
            "results adult-by-sex --csv --paths > paths.csv",
            "results adult-by-sex --trial best --out model")
        {
            name, trial, folder, all, where, sort, descending, limit, json, csv, jsonLines, paths,
        };
        StoreOptions store = new(command);
        command.SetAction(async (parsed, _) =>
        {
            CheckOptions(parsed);
            using CampaignReader reader = await store.OpenReaderAsync(parsed);
            await RunAsync(parsed, reader, await reader.ViewAsync(parsed.GetRequiredValue(name)));
            return ExitStatus.Done;
        });
        return command;
    }

    private static Option[] Given(ParseResult parsed, params Option[] options) =>
        Array.FindAll(options, option => parsed.GetResult(option) is { Implicit: false });

    private Option[] Selecting(ParseResult parsed) => Given(parsed, all, where, sort, descending, limit);

    /// <summary>Whether --where is there to say which problem's winner --out saves.</summary>
    private bool NamesProblem(ParseResult parsed) =>
        Given(parsed, trial, folder, all, sort, descending, limit, where).SequenceEqual([folder, where]);

    private TrialRow WinnerOfNamedProblem(ParseResult parsed, CampaignView campaign) =>
        new TrialTable(campaign, campaign.Rank())
            .Select(parsed.GetValue(where)!.Append("best=true").Select(RowFilter.Parse), null, false, null)
            .ToArray() switch
        {
            [var winner] => winner,
            var winners => throw new InputException(
                $"--out saves one model, and {winners.Length} winners meet --where. 'sfls results NAME --where best=true' lists them all."),
        };

    private void CheckOptions(ParseResult parsed)
    {
        Option[] exports = Given(parsed, csv, jsonLines);
        string? fault =
            Given(parsed, json, csv, jsonLines) is [var one, var other, ..] ? $"Give either {one.Name} or {other.Name}, not both."
            : parsed.GetValue(paths) && exports is [] ? "--paths needs --csv or --jsonl."
            : parsed.GetValue(folder) is not null && exports is [var export]
                ? $"--out saves a model. {export.Name} prints: send it to a file with '>'."
            : Given(parsed, trial, folder) is [var single, ..] && Selecting(parsed) is [var many, ..] && !NamesProblem(parsed)
                ? $"{single.Name} is for one trial, and {many.Name} for many."
            : parsed.GetValue(limit) < 1 ? "--limit must be at least 1."
            : null;
        if (fault is not null)
        {
            throw new InputException(fault);
        }
    }

    private async Task RunAsync(ParseResult parsed, CampaignReader reader, CampaignView campaign)
    {
        bool exporting = parsed.GetValue(csv) || parsed.GetValue(jsonLines), asJson = parsed.GetValue(json);
        StoredTrial? single = NamesProblem(parsed) ? new(reader, campaign, WinnerOfNamedProblem(parsed, campaign))
            : Given(parsed, trial, folder) is [] ? null
            : StoredTrial.Find(reader, campaign, parsed.GetValue(trial));
        if (!exporting && (Selecting(parsed) is [] || single is not null))
        {
            await (single is null
                ? CampaignOutput.PrintAsync(campaign, reader, asJson, context)
                : TrialOutput.PrintAsync(single, parsed.GetValue(folder), asJson, context));
            return;
        }

        var standings = campaign.Rank();
        TrialTable table = new(campaign, standings);
        RowFilter[] filters = [.. (parsed.GetValue(where) ?? []).Select(RowFilter.Parse)];
        string? order = parsed.GetValue(sort) ?? (Selecting(parsed) is [] ? null : "rank");
        TrialRow[] rows = single is null
            ? [.. table.Select(filters, order, parsed.GetValue(descending), parsed.GetValue(limit))]
            : [single.Row];
        if (parsed.GetValue(paths))
        {
            Write(parsed, campaign, PathTable.Columns(table), PathTable.RowsAsync(reader, campaign, rows).ToBlockingEnumerable());
        }
        else if (exporting)
        {
            Write(parsed, campaign, table.Columns, rows);
        }
        else if (asJson)
        {
            context.WriteJson(writer => CampaignJson.WriteFields(writer, campaign, standings, rows));
        }
        else
        {
            context.Print(TextTable.Lines(table.Brief([order, .. filters.Select(filter => filter.Column)]), rows));
            context.Note(rows is [] ? ["No trial meets the conditions."] : []);
        }
    }

    private void Write<T>(ParseResult parsed, CampaignView campaign, IReadOnlyList<Column<T>> columns, IEnumerable<T> rows)
    {
        if (parsed.GetValue(jsonLines))
        {
            Export.JsonLines(context.Out, columns, rows);
            return;
        }

        // Excel needs the mark to read UTF-8, but it trips some other readers, so plain ASCII goes without.
        var settings = campaign.Design.Problems.SelectMany(problem => ProblemLabels.Flatten(problem.Spec))
            .Select(entry => $"{entry.Key}{entry.Value}");
        bool ascii = settings.Concat(campaign.Rows.Select(row => row.Error)).Append(campaign.Name).All(text => Ascii.IsValid(text));
        Export.Csv(context.Out, columns, rows, byteOrderMark: !ascii);
    }
}
