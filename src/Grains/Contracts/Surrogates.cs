using System.Text.Json.Nodes;
using Sfls.Algorithms;
using Sfls.Algorithms.Runs;
using Sfls.Algorithms.Settings;
using Sfls.Storage.Records;

namespace Sfls.Grains.Contracts;

// Messages carry these types, which know nothing of Orleans, in the forms in which they are stored.

[GenerateSerializer, Alias("sfls.summary")]
internal struct SummaryBytes
{
    [Id(0)]
    public byte[] Bytes { get; set; }
}

[RegisterConverter]
internal sealed class RunSummaryConverter : IConverter<RunSummary, SummaryBytes>
{
    public RunSummary ConvertFromSurrogate(in SummaryBytes surrogate) =>
        Archives.Read<RunSummary>(newest: 2, surrogate.Bytes, Archives.Summary);

    public SummaryBytes ConvertToSurrogate(in RunSummary value) => new() { Bytes = Archives.Write(2, value, Archives.Summary) };
}

[GenerateSerializer, Alias("sfls.settings")]
internal struct SettingsJson
{
    [Id(0)]
    public string Json { get; set; }
}

[RegisterConverter]
internal sealed class SolverSettingsConverter : IConverter<SolverSettings, SettingsJson>
{
    public SolverSettings ConvertFromSurrogate(in SettingsJson surrogate) =>
        SolverKeys.Read(JsonNode.Parse(surrogate.Json)!.AsObject());

    public SettingsJson ConvertToSurrogate(in SolverSettings value) => new() { Json = SolverKeys.Write(value).ToJsonString() };
}

[GenerateSerializer, Alias("sfls.budget")]
internal struct BudgetJson
{
    [Id(0)]
    public string Json { get; set; }
}

[RegisterConverter]
internal sealed class BudgetConverter : IConverter<Budget, BudgetJson>
{
    public Budget ConvertFromSurrogate(in BudgetJson surrogate) =>
        BudgetKeys.Read(JsonNode.Parse(surrogate.Json)!.AsObject());

    public BudgetJson ConvertToSurrogate(in Budget value) => new() { Json = BudgetKeys.Write(value).ToJsonString() };
}
