using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Sfls.Algorithms;
using Sfls.Common;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Sfls.Commands.Experiments;

/// <summary>
/// Reads one YAML document as JSON, with the line of each key. It reads events, so limits apply before memory is taken.
/// </summary>
internal sealed partial class YamlTree
{
    public const int MaxDepth = 20;

    /// <summary>Counts each value again wherever an alias repeats it.</summary>
    public const int MaxValues = 500_000;

    private readonly Parser parser;
    private readonly string file;
    private readonly Dictionary<string, (JsonNode? Node, int Values, int Height)> anchors = [];
    private readonly Dictionary<string, long> lines = [];
    private int values;
    private int deepest;

    /// <exception cref="InputException">The text is not YAML, or is past a limit.</exception>
    public YamlTree(string text, string file)
    {
        this.file = file;
        parser = new Parser(new StringReader(text));
        try
        {
            Root = ReadDocument();
        }
        catch (Exception error) when (error is YamlException or InvalidOperationException or ArgumentOutOfRangeException)
        {
            // YamlDotNet throws the last two for some unclosed brackets and escapes.
            long line = (error as YamlException)?.Start.Line ?? parser.Current?.End.Line ?? 1;
            string cause = error is YamlException ? error.Message : "a bracket, quote or escape is malformed.";
            if (!text.AsSpan().TrimStart().StartsWith('{') && FalseSpace().Match(text) is { Success: true } found)
            {
                // The parser stumbles some way from such a character, and nobody can see it.
                line = text.AsSpan(0, found.Index).Count('\n') + 1;
                cause = found.Value.EndsWith('\t')
                    ? "indent with spaces, not tabs."
                    : "there is a no-break space here. Retype it as a plain space.";
            }

            throw Fault(line, $"this is not valid YAML: {cause}");
        }
    }

    public JsonNode? Root { get; }

    /// <summary>The line of a key such as "problems[1].kappa", or of the nearest section around it that the file has.</summary>
    public long? LineOf(string key)
    {
        for (; key.Length > 0; key = key[..Math.Max(0, key.LastIndexOfAny(['.', '[']))])
        {
            if (lines.TryGetValue(key, out long line))
            {
                return line;
            }
        }

        return null;
    }

    private JsonNode? ReadDocument()
    {
        parser.Consume<StreamStart>();
        JsonNode? root = null;
        while (parser.TryConsume<DocumentStart>(out var start))
        {
            var document = ReadValue("", depth: 0);
            root = root is null || document is null
                ? root ?? document
                : throw Fault(start.Start.Line, "a second YAML document starts here, but a file holds one experiment.");
            parser.Consume<DocumentEnd>();
        }

        return root;
    }

    private JsonNode? ReadValue(string path, int depth)
    {
        if (parser.TryConsume<AnchorAlias>(out var alias))
        {
            if (!anchors.TryGetValue(alias.Value.Value, out var target))
            {
                throw Fault(alias.Start.Line, $"the alias *{alias.Value} has no finished anchor &{alias.Value} before it.");
            }

            Admit(target.Values, depth + target.Height, alias);
            return target.Node?.DeepClone();
        }

        var start = parser.Consume<NodeEvent>();
        if (!start.Tag.IsEmpty && start.Tag != "tag:yaml.org,2002:str")
        {
            throw Fault(start.Start.Line, $"the tag {start.Tag} means nothing in an experiment file; remove it.");
        }

        (int valuesBefore, int deepestBefore) = (values, deepest);
        deepest = 0;
        Admit(1, depth, start);
        var node = start switch
        {
            MappingStart => ReadMap(path, depth),
            SequenceStart => ReadList(path, depth),
            _ => ReadScalar((Scalar)start),
        };
        if (!start.Anchor.IsEmpty)
        {
            anchors[start.Anchor.Value] = (node, values - valuesBefore, deepest - depth);
        }

        deepest = Math.Max(deepest, deepestBefore);
        return node;
    }

    private void Admit(int count, int depth, ParsingEvent at)
    {
        values += count;
        deepest = Math.Max(deepest, depth);
        if (depth > MaxDepth)
        {
            throw Fault(at.Start.Line, $"lists and maps are nested more than {MaxDepth} deep, which is the limit.");
        }

        if (values > MaxValues)
        {
            throw Fault(at.Start.Line, $"the file holds more than {MaxValues:N0} values (aliases expanded), which is the limit.");
        }
    }

    private JsonArray ReadList(string path, int depth)
    {
        JsonArray list = [];
        while (!parser.TryConsume<SequenceEnd>(out _))
        {
            string item = $"{path}[{list.Count}]";
            lines[item] = parser.Current!.Start.Line;
            list.Add(ReadValue(item, depth + 1));
        }

        return list;
    }

    private JsonObject ReadMap(string path, int depth)
    {
        JsonObject map = [];
        HashSet<string> written = [];
        while (!parser.TryConsume<MappingEnd>(out _))
        {
            if (!parser.TryConsume<Scalar>(out var key) || key.Value.Length > 1000)
            {
                throw Fault(parser.Current!.Start.Line, "a key must be a name, not a list, a map, an alias or a long text.");
            }

            string child = path.Length == 0 ? key.Value : $"{path}.{key.Value}";
            if (!written.Add(key.Value))
            {
                throw Fault(key.Start.Line, $"{child} is given twice; the first is on line {lines[child]}.");
            }

            lines[child] = key.Start.Line;
            var value = ReadValue(child, depth + 1);
            if (key is { Value: "<<", Style: ScalarStyle.Plain })
            {
                Merge(map, value, key.Start.Line);
            }
            else
            {
                map[key.Value] = value;
            }
        }

        return map;
    }

    private void Merge(JsonObject map, JsonNode? sources, long line)
    {
        foreach (var source in sources is JsonArray list ? list.ToArray() : [sources])
        {
            foreach (var (key, value) in source as JsonObject ?? throw Fault(line, "<< takes a map, or a list of maps."))
            {
                map.TryAdd(key, value?.DeepClone());
            }
        }
    }

    /// <summary>YAML 1.2's core types, so a label such as "no" stays text. So does "007", to keep its zeros.</summary>
    private static JsonNode? ReadScalar(Scalar scalar) => scalar.Value switch
    {
        var text when scalar.Style != ScalarStyle.Plain || !scalar.Tag.IsEmpty => text,
        "" or "~" or "null" or "Null" or "NULL" => null,
        "true" or "True" or "TRUE" => true,
        "false" or "False" or "FALSE" => false,
        var text when Number().IsMatch(text) && Json.TryNumber(text) is { } number && double.IsFinite(number)
            // The spelling is kept where JSON allows it, since "1.10" may be a name and a seed may not fit a double.
            => JsonNode.Parse(JsonNumber().IsMatch(text) ? text : number.ToString("R", CultureInfo.InvariantCulture)),
        var text => text,
    };

    private InputException Fault(long line, string cause) => new($"{file}, line {line}: {cause}");

    [GeneratedRegex(@"\A[-+]?((0|[1-9][0-9]*)(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?\z")]
    private static partial Regex Number();

    [GeneratedRegex(@"\A-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][-+]?[0-9]+)?\z")]
    private static partial Regex JsonNumber();

    [GeneratedRegex(@"^ *\t|^[^#\n]*\u00A0", RegexOptions.Multiline)]
    private static partial Regex FalseSpace();
}
