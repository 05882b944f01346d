using System.Text.Json.Nodes;
using Sfls.Algorithms;
using Sfls.Algorithms.Settings;
using Sfls.Algorithms.State;
using Sfls.Common;
using Sfls.Storage.Records;
using Sfls.Sweeps.Planning;
using Sfls.Sweeps.Trials;

namespace Sfls.Storage.Formats;

/// <summary>
/// A plan, or a later growth, as bytes. A row holds only what differs from the row before, so a million take about 60 MB.
/// </summary>
internal static class GrowthFormat
{
    /// <summary>Version 1 had a design and, for each row, its id, problem, configuration and settings as JSON.</summary>
    public const int Version = 2;

    /// <summary>In a row's mask of changed keys, says that they change empty settings and not those of the row before.</summary>
    private const ulong FromEmpty = 1UL << 63;

    public static byte[] ToBytes(Growth growth)
    {
        string? design = growth.Design?.ToJson().ToJsonString();
        return StateArchive.Write(Version, archive =>
        {
            archive.Text(design);
            TransferRows(growth.Rows, archive, first: 0);
            archive.List(growth.Proposals, TransferProposal);
        });
    }

    /// <param name="archive">The bytes.</param>
    /// <param name="first">The position of the first row.</param>
    public static Growth Read(StateArchive archive, int first)
    {
        CampaignDesign? design = archive.Text(null) is { Length: > 0 } json ? CampaignDesign.FromJson(JsonNode.Parse(json)!) : null;
        if (archive.Version >= 2)
        {
            return new(TransferRows(null, archive, first), archive.List<Proposal>(null, TransferProposal), design);
        }

        List<TrialRow> rows = archive.List<TrialRow>(null, (_, a) =>
            new(first++, a.Text(null), a.Value(0), a.Value(0), a.Keyed(new(), SolverKeys.Table)) { Reused = true });
        return new(rows, [], design);
    }

    private static List<TrialRow> TransferRows(IReadOnlyList<TrialRow>? rows, StateArchive archive, int first)
    {
        // The keys go by name, so that more can be added without a new format.
        Setting<SolverSettings>[] keys =
            [.. archive.Texts([.. SolverKeys.All.Select(key => key.Name)]).Select(name => SolverKeys.Table[name])];
        List<Budget> budgets = archive.List(rows?.Select(row => row.DefaultBudget).Distinct().ToList(), (budget, a) => a.Budget(budget));
        TrialRow last = new(first - 1, "", 0, 0, new());
        return archive.List(rows, (given, a) =>
        {
            TrialRow row = given ?? last;
            TrialRow read = new(
                last.Position + 1, a.Text(row.Id), a.Value(row.Problem), a.Value(row.Configuration),
                TransferSettings(row.Settings, last.Settings, keys, a))
            {
                MethodVersion = a.Value(row.MethodVersion),
                DefaultBudget = budgets[a.Value(a.Reading ? 0 : budgets.IndexOf(row.DefaultBudget))],
                Choice = a.Value(row.Choice != last.Choice) ? a.Text(row.Choice) : last.Choice,
                Fold = a.Value((byte)row.Fold),
                Reused = true,
            };
            return last = given ?? read;
        });
    }

    private static SolverSettings TransferSettings(
        SolverSettings settings, SolverSettings before, Setting<SolverSettings>[] keys, StateArchive archive)
    {
        ulong changed = archive.Value(archive.Reading ? 0 : Changes(settings, before, keys));
        SolverSettings read = (changed & FromEmpty) == 0 ? before : SolverKeys.Table.Empty;
        for (int i = 0; i < keys.Length; i++)
        {
            if ((changed & (1UL << i)) != 0)
            {
                object? value = archive.Reading ? null : keys[i].Get(settings);
                JsonNode node =
                    archive.Value(value is double) ? (JsonNode)archive.Value(value as double? ?? 0) : archive.Text(value as string);

                // A key that only a later release has is passed over.
                read = archive.Reading ? keys[i]?.Set(read, node) ?? read : read;
            }
        }
        return read;
    }

    private static ulong Changes(SolverSettings settings, SolverSettings before, Setting<SolverSettings>[] keys)
    {
        ulong changed = 0;
        for (int i = 0; i < keys.Length; i++)
        {
            if (keys[i].Get(settings) is var value && !Equals(value, keys[i].Get(before)))
            {
                if (value is null)
                {
                    return FromEmpty | Changes(settings, SolverKeys.Table.Empty, keys);
                }
                changed |= 1UL << i;
            }
        }
        return changed;
    }

    private static Proposal TransferProposal(Proposal? proposal, StateArchive archive) => new(
        archive.Value(proposal?.Problem ?? 0), archive.Value(proposal?.Solver ?? 0), archive.Array(proposal?.Point),
            archive.Array(proposal?.Rows));
}
