using NanoGc.Board;
using NanoGc.Host;

namespace NanoGc.Devices.Firmware;

/// <param name="Description">What a dry run prints, and a real one announces.</param>
/// <param name="Tools">The programs that it needs.</param>
/// <param name="Run">Does it, and passes on what the programs print.</param>
internal sealed record FlashStep(string Description, ExternalTool[] Tools, Action<Action<string>> Run);

/// <summary>The way from a profile to a running board, as steps that can be listed without being taken.</summary>
internal sealed record Flashing(NfProject Project, BoardProfile Profile, string Image)
{
    /// <summary>Reaches the board; without it, the image is only built.</summary>
    public Nanoff? Board { get; init; }

    public bool KeepsInterpreter { get; init; }

    /// <summary>The interpreter's version; without one, nanoff takes the latest.</summary>
    public string? InterpreterVersion { get; init; }

    /// <summary>The user's own build of the interpreter, to install in place of the published one.</summary>
    public string? InterpreterFile { get; init; }

    /// <summary>What the build step made.</summary>
    public FirmwareImage? Built { get; set; }

    public IEnumerable<FlashStep> Steps => [.. BuildSteps(), .. BoardSteps()];

    public IEnumerable<FlashStep> BoardSteps()
    {
        if (Board is not { } board)
        {
            yield break;
        }

        if (!KeepsInterpreter)
        {
            yield return Call(board, board.Install(Profile.Target, InterpreterVersion, InterpreterFile));
        }

        yield return new(Nanoff.Describe(board.Details), [board.Tool], report =>
        {
            CheckInterpreter(board);
            report("the interpreter's native libraries match the image's");
        });
        yield return Call(board, board.Deploy(Image));
    }

    private static FlashStep Call(Nanoff board, string[] arguments) => new(Nanoff.Describe(arguments), [board.Tool], report => board.Run(arguments, report));

    // nanoff compares nothing, and an interpreter drops an image that does not match it without a word.
    private void CheckInterpreter(Nanoff board)
    {
        if (Built!.MismatchesWith(board.ReadNativeChecksums()).ToArray() is [_, ..] mismatches)
        {
            throw new DeviceException(
                $"the board's interpreter cannot run this image, so it was not deployed:\n  {string.Join("\n  ", mismatches)}\n"
                + "Install another with --interpreter-version (`nanoff --listtargets --platform esp32` shows recent ones), or change that library's version in firmware/.");
        }
    }

    private IEnumerable<FlashStep> BuildSteps()
    {
        if (Project.AbsentPackages.Count is > 0 and int absent)
        {
            yield return new($"restore {absent} nanoFramework packages into {Project.PackagesFolder}", [ExternalTool.Dotnet], _ => Project.Restore());
        }

        yield return new($"build {Image}", [ExternalTool.Dotnet, ExternalTool.MetadataProcessor], report =>
        {
            Built = FirmwareImage.Build(Project, Profile);
            Directory.CreateDirectory(Path.GetDirectoryName(Image)!);
            File.WriteAllBytes(Image, Built.Bytes);
            report(Quantity.FormatSize(Built.Bytes.Length));
        });
    }
}
