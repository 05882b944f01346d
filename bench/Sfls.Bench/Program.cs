using Sfls.Bench;
using Sfls.Bench.Generated;
using Sfls.Bench.Inventory;
using Sfls.Bench.Library;
using Sfls.Bench.Platform;
using Sfls.Bench.Solving;

Dictionary<string, Func<Workbench, Task>> suites = new()
{
    ["speed"] = SpeedSuite.RunAsync,
    ["scale"] = ScaleSuite.RunAsync,
    ["kernels"] = KernelSuite.RunAsync,
    ["adaptive"] = AdaptiveSuite.RunAsync,
    ["generated"] = GeneratedSuite.RunAsync,
    ["release"] = ReleaseSuite.AgainstReleaseAsync,
    ["conic"] = ReleaseSuite.AgainstConicAsync,
    ["plot"] = AdaptiveSuite.PlotAsync,
    ["inventory"] = InventorySuite.ShortStatesAsync,
    ["inventory-long"] = InventorySuite.LongStatesAsync,
    ["coverage"] = CoverageSuite.RunAsync,
    ["overhead"] = OverheadSuite.AgainstOptunaAsync,
    ["trials"] = OverheadSuite.AtScaleAsync,
    ["workers"] = WorkersSuite.RunAsync,
    ["capacity"] = CapacitySuite.RunAsync,
};

if (args.Length == 0 || !args.All(suites.ContainsKey))
{
    Console.Error.WriteLine($"Name one or more suites: {string.Join(", ", suites.Keys)}. SFLS_DATA is the folder of the public data sets.");
    return 2;
}
using Workbench bench = new();
try
{
    foreach (string suite in args)
    {
        Console.WriteLine($"\n## {suite}\n");
        await suites[suite](bench);
    }
    return 0;
}
catch (BenchException error)
{
    Console.Error.WriteLine(error.Message);
    return 1;
}
