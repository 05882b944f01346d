using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Sfls.Algorithms;
using Sfls.Sweeps.Experiments;

namespace Sfls.Commands.Experiments;

/// <summary>A value from the command line, laid over an experiment file.</summary>
/// <param name="Flag">What errors call its source.</param>
/// <param name="Key">A path, such as <c>budget.steps</c>, <c>grid.problem.kappa</c> or <c>solvers[1].tau</c>.</param>
/// <param name="Value">Null removes the key.</param>
internal sealed partial record Override(string Flag, string Key, JsonNode? Value)
{
    /// <summary>Reads KEY=VALUE. A list, a map or a quoted text is YAML. Any other value is taken as it stands.</summary>
    public static Override Parse(string text)
    {
        string[] parts = text.Split('=', 2, StringSplitOptions.TrimEntries);
        if (parts is not [var key, var value] || !Path().IsMatch(key))
        {
            throw new InputException($"--set: expected KEY=VALUE, such as budget.steps=500, but found '{text}'.");
        }

        return new("--set", key, value switch
        {
            "" => throw new InputException($"--set {key}: the value is missing. To remove the key, write {key}=null."),
            "null" => null,
            ['[' or '{' or '"' or '\'', ..] => new YamlTree(value, $"--set {key}").Root,
            _ => value,
        });
    }

    /// <summary>Whether an error about a key is about this value, or about a section that only it may have brought.</summary>
    public bool Concerns(string key, bool isInFile) => key == Key || IsWithin(key, Key) || (!isInFile && IsWithin(Key, key));

    public void Apply(JsonObject file)
    {
        List<string> steps = [.. Step().Matches(Key).Select(step => step.Value)];

        // The grid's keys have a dot of their own.
        if (steps is ["grid", "problem", _, ..])
        {
            steps = ["grid", Axis.ProblemPrefix + steps[2], .. steps[3..]];
        }

        if (steps is [var section and ("problem" or "solver"), _, ..] && file[section + "s"] is JsonArray list)
        {
            list.ToList().ForEach(entry => Set(entry, steps[1..]));
        }
        else
        {
            Set(file, steps);
        }
    }

    /// <summary>Refuses a value that would silently have no effect.</summary>
    public void CheckNotVaried(JsonObject grid)
    {
        if (Key.Split('.') is [var section and ("problem" or "solver"), var key] && Value is not null
            && (section == "problem" ? Key : key) is var axis && grid[axis] is not null)
        {
            throw new InputException($"{Flag} {Key}: the grid varies this key, and the grid wins. Set grid.{axis} instead.");
        }
    }

    private static bool IsWithin(string inner, string outer) =>
        inner.Length > outer.Length && inner.StartsWith(outer, StringComparison.Ordinal) && inner[outer.Length] is '.' or '[';

    private void Set(JsonNode? node, List<string> steps)
    {
        string step = steps[0];
        int index = step[0] == '[' ? int.Parse(step[1..^1], CultureInfo.InvariantCulture) : -1;
        if (index >= 0 ? node is not JsonArray list || index >= list.Count : node is not JsonObject)
        {
            throw new InputException($"{Flag} {Key}: the file has no {(index >= 0 ? $"item {step}" : $"map for '{step}'")} there.");
        }

        if (steps.Count > 1)
        {
            if ((index >= 0 ? node[index] : node[step] ?? (Value is null ? null : node[step] = new JsonObject())) is { } inner)
            {
                Set(inner, steps[1..]);
            }
        }
        else if (index >= 0)
        {
            node[index] = Value?.DeepClone();
        }
        else if (Value is null)
        {
            node.AsObject().Remove(step);
        }
        else
        {
            node[step] = Value.DeepClone();
        }
    }

    [GeneratedRegex(@"\A[^.\[\]]+(\.[^.\[\]]+|\[[0-9]{1,6}\]){0,19}\z")]
    private static partial Regex Path();

    [GeneratedRegex(@"[^.\[\]]+|\[[0-9]+\]")]
    private static partial Regex Step();
}
