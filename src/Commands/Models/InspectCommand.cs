using System.CommandLine;
using Sfls.Commands.Shared;
using Sfls.Data;
using Sfls.Data.Loading;
using Sfls.Data.Reading;
using Sfls.Reports.Models;

namespace Sfls.Commands.Models;

/// <summary><c>sfls inspect</c>: how a data file is read.</summary>
internal static class InspectCommand
{
    public static Command Create(CommandContext context)
    {
        Argument<string> data = new("DATA") { Description = "A file in any format, a pattern or list of parts, or - for standard input." };
        Option<bool> asJson = Verb.JsonOption();
        Verb command = new(
            "inspect", "Shows how a data file is read.", "inspect adult.csv --label income", "inspect a9a.gz --json") { data, asJson };
        KeyFlags flags = new(command, "data", DataKeys.Reading);
        command.SetAction(parsed =>
        {
            var inspection = Inspection.Of(DataPaths.Find(parsed.GetRequiredValue(data)), new DataSettings(flags.Read(parsed)));
            context.Note(inspection.Notes);
            if (parsed.GetValue(asJson))
            {
                context.WriteJson(json => InspectionReport.WriteFields(json, inspection));
            }
            else
            {
                context.Print(InspectionReport.Describe(inspection));
            }
        });
        return command;
    }
}
