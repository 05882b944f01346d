using Sfls.Commands;
using Sfls.StagedHost;

// The sfls commands with one more kind of problem, whose trials a test can hold back, fail or crash.
Stage stage = new(Environment.CurrentDirectory);
NextRelease.Apply(stage);
return await SflsCommand.RunAsync(args, stage.Kinds);
