// The sfls commands with one more kind of problem, whose trials a test can hold back, fail or crash.
return await Sfls.Commands.SflsCommand.RunAsync(args, new Sfls.StagedHost.Stage(Environment.CurrentDirectory).Kinds);
