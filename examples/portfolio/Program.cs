using Portfolio;
using Sfls.Algorithms;
using Sfls.Commands;

ProblemKinds kinds = new ProblemKinds().Add(new ProblemKind(
    "portfolio",
    [
        KindKey.Table("data", "The returns: a row for each period, and a column for each asset."),
        KindKey.List("assets", "The columns to invest in. Default: all that hold numbers."),
        KindKey.Number("limit", "The greatest CVaR.", 0.08),
        KindKey.Number("tail", "The share of the periods that CVaR is the mean loss of.", 0.05),
    ],
    settings =>
    {
        InputTable table = settings.Table("data");
        IReadOnlyList<string> assets = settings.Texts("assets") is [_, ..] named ? named : table.NumberColumns;
        return new PortfolioProblem(table, assets, settings.Number("limit"), settings.Number("tail"));
    }));

// "tour" shows the library. Anything else is an sfls command, which now knows the new kind.
return args is ["tour", var returns] ? await Tour.RunAsync(returns, kinds) : await SflsCommand.RunAsync(args, kinds);
