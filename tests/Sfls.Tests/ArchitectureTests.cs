using System.Text.RegularExpressions;
using Mono.Cecil;
using Sfls.Algorithms.Methods.Paper;
using Sfls.Tests.Platform;

namespace Sfls.Tests;

/// <summary>Holds the compiled code to the rooms of docs/architecture.md.</summary>
public class ArchitectureTests
{
    /// <summary>Every namespace, lowest first. Code may use only its own and those before it, so there can be no circle.</summary>
    private static readonly string[] Namespaces =
    [
        "Sfls.Common",
        "Sfls.Data", "Sfls.Data.Reading", "Sfls.Data.Cells", "Sfls.Data.Sources", "Sfls.Data.Libsvm", "Sfls.Data.Tables",
        "Sfls.Data.Loading",
        "Sfls.Algorithms.State", "Sfls.Algorithms.Kernels", "Sfls.Algorithms.Numerics", "Sfls.Algorithms.Domains",
        "Sfls.Algorithms.Statistics", "Sfls.Algorithms.Rules",
        "Sfls.Algorithms.Problems", "Sfls.Algorithms.Problems.Linear", "Sfls.Algorithms.Problems.Inventory",
        "Sfls.Algorithms.Problems.Classification",
        "Sfls.Algorithms.Settings", "Sfls.Algorithms.Runs", "Sfls.Algorithms.Methods.Paper", "Sfls.Algorithms.Methods.Adaptive",
        "Sfls.Algorithms.Methods.Adaptive.Newton", "Sfls.Algorithms.Methods.Cuts",
        "Sfls.Algorithms.Methods.Rates", "Sfls.Algorithms.Methods", "Sfls.Algorithms.Models", "Sfls.Algorithms.Kinds", "Sfls.Algorithms",
        "Sfls.Models.Files", "Sfls.Models",
        "Sfls.Sweeps.Samplers", "Sfls.Sweeps.Experiments", "Sfls.Sweeps.Trials", "Sfls.Sweeps.Ranking", "Sfls.Sweeps.Planning",
        "Sfls.Sweeps.Campaigns",
        "Sfls.Storage.Records", "Sfls.Storage.Stores", "Sfls.Storage.Formats", "Sfls.Storage.Campaigns",
        "Sfls.Reports.Tables", "Sfls.Reports.Runs", "Sfls.Reports.Models", "Sfls.Reports.Campaigns", "Sfls.Reports.Markup",
        "Sfls.Reports.Charts", "Sfls.Reports.Pages", "Sfls.Reports.Paper",
        "Sfls.Grains", "Sfls.Grains.Contracts", "Sfls.Grains.Records", "Sfls.Grains.Workers", "Sfls.Grains.Trials", "Sfls.Grains.Campaigns",
        "Sfls.Silo.Security", "Sfls.Silo.Web", "Sfls.Silo.Hosting",
        "Sfls.Commands.Shared", "Sfls.Commands.Experiments", "Sfls.Commands.Models", "Sfls.Commands.Solving", "Sfls.Commands.Results",
        "Sfls.Commands.Campaigns", "Sfls.Commands.Paper", "Sfls.Commands",
    ];

    private static readonly Lazy<List<(string Name, string Namespace, string Folder, bool IsPublic, string[] Uses)>> Types = new(Read);

    [Fact]
    public void References_point_only_down()
    {
        // A released public type keeps its namespace wherever it moves, so its folder says where it belongs.
        var places = Types.Value.ToDictionary(type => type.Name, type => Array.IndexOf(Namespaces, type.Folder));

        Assert.Equal(Namespaces.Order(), Types.Value.Select(type => type.Folder).Distinct().Order());
        AssertNone(Types.Value.SelectMany(type =>
            type.Uses.Where(used => places.GetValueOrDefault(used) > places[type.Name]).Select(used => $"{type.Name} uses {used}")));
    }

    [Fact]
    public void An_internal_types_namespace_is_its_folder() =>
        AssertNone(Types.Value.Where(type => !type.IsPublic && type.Namespace != type.Folder).Select(type => type.Name));

    [Theory]
    [InlineData("Sfls.Algorithms", @"^Sfls\.Data\.(Reading|Sources|Libsvm|Tables)\.|Utf8JsonWriter|^System\.(Console|IO\.File)")]
    [InlineData("Sfls.Sweeps", @"^System\.(Console|IO\.(File|Directory|Stream))|^Sfls\.Algorithms\.(State|Kernels|Methods\.\w+\.)")]
    [InlineData("Sfls.Models", @"^System\.Console|^Sfls\.(Sweeps|Storage)|Orleans|Sqlite|Npgsql")]
    [InlineData("Sfls.Storage", @"^System\.Console")]
    [InlineData("Sfls.Reports", @"^System\.Console|Sqlite|Npgsql|^Sfls\.Storage\.Stores")]
    [InlineData("Sfls.Grains", @"^System\.Console|Sqlite|Npgsql|^Sfls\.Sweeps\.(Samplers|Ranking)|^Sfls\.Storage\.Stores")]
    [InlineData("Sfls.Silo", @"Sqlite|Npgsql|^Sfls\.Reports\.(Markup|Charts)")]
    [InlineData(
        "Sfls.Commands", @"Sqlite|Npgsql|^Sfls\.Reports\.(Markup|Charts)|TuningPolicy|Ledger|RecordId|^Sfls\.Algorithms\.Problems\.\w+\.")]
    public void A_room_does_not_know_what_it_must_not(string room, string forbidden)
    {
        var types = Types.Value.FindAll(type => type.Folder.StartsWith(room, StringComparison.Ordinal));

        Assert.NotEmpty(types);
        AssertNone(
            types.SelectMany(type => type.Uses.Where(used => Regex.IsMatch(used, forbidden)).Select(used => $"{type.Name} uses {used}")));
    }

    private static void AssertNone(IEnumerable<string> faults) => Assert.True(!faults.Any(), string.Join('\n', faults));

    private static List<(string, string, string, bool, string[])> Read() =>
    [
        .. from room in Namespaces.Select(name => name.Split('.')[1]).Distinct()
           let folders = FoldersByType(room)
           from type in ModuleDefinition.ReadModule(Path.Combine(AppContext.BaseDirectory, $"Sfls.{room}.dll")).Types
           where type.Namespace.StartsWith("Sfls", StringComparison.Ordinal)
           select (type.FullName, type.Namespace, folders[type.FullName.Split('`')[0]], type.IsPublic,
               Uses(type).SelectMany(Names).Distinct().ToArray()),
    ];

    private static Dictionary<string, string> FoldersByType(string room)
    {
        Dictionary<string, string> folders = [];
        string source = Shell.InRepository("src");
        foreach (string file in Directory.GetFiles(Path.Combine(source, room), "*.cs", SearchOption.AllDirectories))
        {
            string folder = "Sfls." + Path.GetRelativePath(source, Path.GetDirectoryName(file)).Replace(Path.DirectorySeparatorChar, '.');
            const string Declaration = @"^(?:internal|public)[\w ]*? (?:class|struct|record|interface|enum|delegate \S+) (?!struct)(\w+)";
            string text = File.ReadAllText(file), space = Regex.Match(text, @"^namespace ([\w.]+)", RegexOptions.Multiline).Groups[1].Value;
            foreach (Match declared in Regex.Matches(text, Declaration, RegexOptions.Multiline))
            {
                folders[$"{space}.{declared.Groups[1].Value}"] = folder;
            }
        }
        return folders;
    }

    /// <summary>Nested types hold the lambdas and the bodies of async methods.</summary>
    private static IEnumerable<TypeReference> Uses(TypeDefinition type) =>
    [
        type.BaseType,
        .. type.Interfaces.Select(implemented => implemented.InterfaceType),
        .. type.Fields.Select(field => field.FieldType),
        .. type.Methods.SelectMany(Signature),
        .. type.Methods.Where(method => method.HasBody).SelectMany(method => method.Body.Instructions)
            .SelectMany(step => Named(step.Operand)),
        .. type.NestedTypes.SelectMany(Uses),
    ];

    private static TypeReference[] Named(object operand) => operand switch
    {
        GenericInstanceMethod method => [.. Signature(method), .. method.GenericArguments],
        MethodReference method => Signature(method),
        FieldReference field => [field.DeclaringType, field.FieldType],
        TypeReference named => [named],
        _ => [],
    };

    private static TypeReference[] Signature(MethodReference method) =>
        [method.DeclaringType, method.ReturnType, .. method.Parameters.Select(parameter => parameter.ParameterType)];

    private static IEnumerable<string> Names(TypeReference type) => type switch
    {
        null or GenericParameter or FunctionPointerType => [],
        GenericInstanceType generic => generic.GenericArguments.Append(generic.ElementType).SelectMany(Names),
        TypeSpecification wrapper => Names(wrapper.ElementType),
        _ => type.IsNested ? Names(type.DeclaringType) : [type.FullName],
    };
}
