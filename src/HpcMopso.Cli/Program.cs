using System.CommandLine;
using HpcMopso.Cli.Commands;
using HpcMopso.Cli.Terminals;
using HpcMopso.Solvers.Platform.Unix;
using HpcMopso.Solvers.Tasks;

if (!OperatingSystem.IsWindows() && args is [ChildLauncher.Marker, .. var launch])
{
    return ChildLauncher.Become(launch, Terminal.Listener);
}

using WindowsConsole? console = OperatingSystem.IsWindows() ? new() : null;
var root = new Command("hpcmopso", "A fast multi-objective particle swarm that keeps every non-dominated point.")
{
    RunCommand.Create(),
    ResumeCommand.Create(),
    SuggestCommand.Create(),
    EvaluateCommand.Create(),
    AddCommand.Create(),
    StatusCommand.Create(),
    RecoverCommand.Create(),
    ReproduceCommand.Create(),
    FilterCommand.Create(),
    MeasureCommand.Create(),
    PickCommand.Create(),
    PredictCommand.Create(),
    ReportCommand.Create(),
    KeysCommand.Create(),
    InfoCommand.Create(),
    new System.CommandLine.Help.HelpOption(),
    new VersionOption(),
};

try
{
    if (args is [TaskProcess.Marker, var folder, var job])
    {
        return TaskProcess.Run(folder, job, Terminal.Listener);
    }

    ParseResult parsed = root.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
    if (parsed.Action is System.CommandLine.Invocation.ParseErrorAction)
    {
        string command = parsed.CommandResult.Command == root ? "" : $"{parsed.CommandResult.Command.Name} ";
        throw new ArgumentException(
            $"{string.Join(" ", parsed.Errors.Select(e => e.Message))} See 'hpcmopso {command}--help'."
        );
    }

    return parsed.Invoke(
        new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null }
    );
}
catch (Exception error)
{
    Terminal.Say($"hpcmopso: {(error is OutOfMemoryException ? "out of memory" : error.Message)}");
    return ExitCode.Of(error);
}
