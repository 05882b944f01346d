using Portfolio;
using Sfls.Algorithms;
using Sfls.Commands;

ProblemKinds kinds = new ProblemKinds().Add(new ProblemKind(
    "portfolio",
    new Dictionary<string, double> { ["limit"] = 0.08, ["tail"] = 0.1 },
    settings => settings["tail"] is > 0 and < 1
        ? new PortfolioProblem(settings["limit"], settings["tail"])
        : throw new InputException("tail must lie between 0 and 1.") { Key = "problem.tail" }));

// "tour" shows the library. Anything else is an sfls command, which now knows the new kind.
return args is ["tour"] ? await Tour.RunAsync(kinds) : await SflsCommand.RunAsync(args, kinds);
