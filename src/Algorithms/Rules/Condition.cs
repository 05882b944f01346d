using Sfls.Data;

namespace Sfls.Algorithms.Rules;

/// <summary>One part of a rate's rows, whose errors point at its place in the rule.</summary>
internal sealed record Condition(string Column, string? Sign, string[] Values, Place Place) : ColumnTest(Column, Sign, Values)
{
    public override InputException Error(string cause) => Place.Error(cause);
}
