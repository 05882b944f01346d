using Sfls.Algorithms;

namespace Sfls.Grains.Storage;

/// <summary>A <see cref="RunSummary"/> as bytes, in stored records and between silos.</summary>
[RegisterConverter]
internal sealed class Summaries : IConverter<RunSummary, SummaryBytes>
{
    public RunSummary ConvertFromSurrogate(in SummaryBytes surrogate) => Archives.Read<RunSummary>(surrogate.Bytes, Archives.Summary);

    public SummaryBytes ConvertToSurrogate(in RunSummary value) => new() { Bytes = Archives.Write(value, Archives.Summary) };
}

[GenerateSerializer, Alias("sfls.summary")]
internal struct SummaryBytes
{
    [Id(0)] public byte[] Bytes { get; set; }
}
