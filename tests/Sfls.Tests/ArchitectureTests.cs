using System.Reflection;

namespace Sfls.Tests;

public class ArchitectureTests
{
    private static readonly string[] Layers = ["Sfls.Algorithms", "Sfls.Grains", "Sfls.Silo", "Sfls.Commands", "sfls"];

    [Fact]
    public void References_point_one_way() =>
        Assert.All(Layers, (layer, height) => Assert.Empty(References(layer).Intersect(Layers.Skip(height))));

    [Theory]
    [InlineData("Sfls.Algorithms", "Orleans|YamlDotNet|Console|AspNetCore")]
    [InlineData("Sfls.Grains", "YamlDotNet|Console|AspNetCore|Sqlite|Npgsql")]
    public void The_lower_layers_know_nothing_of_hosts(string layer, string foreign) =>
        Assert.All(References(layer), name => Assert.DoesNotMatch(foreign, name));

    private static IEnumerable<string> References(string layer) => Assembly.Load(layer).GetReferencedAssemblies().Select(name => name.Name);
}
