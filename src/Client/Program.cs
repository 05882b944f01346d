return await Sfls.Commands.SflsCommand.RunAsync(args);
