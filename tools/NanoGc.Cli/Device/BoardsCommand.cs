using System.CommandLine;
using NanoGc.Board;
using NanoGc.Cli.Common;
using NanoGc.Devices.Profiles;
using NanoGc.Host;

namespace NanoGc.Cli.Device;

internal sealed class BoardsCommand : ISubcommand
{
    public Command Create(Terminal terminal)
    {
        var board = new Argument<string?>("BOARD") { Arity = ArgumentArity.ZeroOrOne, Description = "A built-in profile's name, or a profile's file." };
        var source = new Option<string>("--source") { HelpName = "FILE", Description = "Write the profile as the C# that the firmware is compiled with." };
        var settings = new ProfileOptions();
        var command = new Command("boards", "List the board profiles, or check one and show its wiring.") { board, source };
        settings.AddTo(command);
        command.SetAction(parsed =>
        {
            string? sourceFile = parsed.GetValue(source);
            if (parsed.GetValue(board) is not { } name)
            {
                return sourceFile is null && !settings.AnyIsGiven(parsed) ? List(terminal) : throw new InputException("these options need a board: name one, such as esp32-devkitc");
            }

            ResultFile.CheckTargets([name], sourceFile);
            BoardProfile profile = settings.Load(name, parsed);
            terminal.Out.WriteLine(ProfileOptions.Summary(profile));
            ProfileOptions.Warn(profile, terminal);
            Terminal.WriteTable(
                terminal.Out,
                ["setting", "GPIO", "goes to"],
                PinRole.All.Where(role => role.Get(profile) != BoardProfile.NoPin).Select(role => new[] { role.Key, $"{role.Get(profile)}", role.GoesTo }));
            if (sourceFile is not null)
            {
                File.WriteAllText(sourceFile, ProfileSource.Of(profile));
            }

            return ExitStatus.Success;
        });
        return command;
    }

    private static int List(Terminal terminal)
    {
        Terminal.WriteTable(
            terminal.Out,
            ["board", "target", "arena", "store", "budget"],
            Boards.Names.Select(name => Boards.Load(name)).Select(profile => new[]
            {
                profile.Name, profile.Target, Quantity.FormatSize(profile.ArenaBytes), ProfileSettings.Spell(profile.Store), Quantity.FormatMicroseconds(profile.BudgetMicroseconds),
            }));
        return ExitStatus.Success;
    }
}
