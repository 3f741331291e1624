using System.IO.Compression;
using NanoGc.Devices;
using NanoGc.Tests.Support;

namespace NanoGc.Tests.Devices;

public class PackingTests
{
    [SkippableFact]
    public void A_package_has_what_a_board_loads_wherever_the_command_finds_the_processor()
    {
        string missing = ExternalTool.ProblemsOf(ExternalTool.MetadataProcessor);
        Skip.If(missing is not null, missing);
        using var scratch = new Scratch();
        string[] arguments = ["pack", Repository.PathOf("src/NanoGc"), "--no-build", "--configuration", "Debug", "--output", scratch.PathOf("packages"), "-nodeReuse:false"];
        ToolRun pack = ExternalTool.Dotnet.Run(arguments, TimeSpan.FromMinutes(5));
        Assert.True(pack.ExitCode == 0, pack.LastLines());
        using ZipArchive package = ZipFile.OpenRead(Directory.GetFiles(scratch.PathOf("packages"), "*.nupkg").Single());
        Assert.Contains("lib/netnano1.0/NanoGc.Core.pe", package.Entries.Select(entry => entry.FullName));
    }
}
