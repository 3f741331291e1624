using System.Diagnostics;
using Mono.Cecil;
using NanoGc.Devices.Interpreter;
using NanoGc.Tests.Support;
using NanoGc.Weaving;

namespace NanoGc.Tests.Weaving;

/// <summary>The package's targets in a classic project for nanoFramework, which needs no restore. The repository's own projects try them in SDK ones.</summary>
public sealed class BuildStepTests : IDisposable
{
    private const string Sound = "[NanoGc.Objects.InArena] class Log { public NanoGc.Objects.ArenaList<int> Items = new(); }";

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("nanogc build é-");

    public void Dispose() => _folder.Delete(recursive: true);

    [Fact]
    public void A_classic_project_is_rewritten_once_for_each_change_and_fails_until_it_is_mended()
    {
        string library = Path.GetDirectoryName(DeviceAssembly.Carried("NanoGc.Objects"));
        File.WriteAllText(PathOf("App.nfproj"), $"""
            <Project>
              <Import Project="$(MSBuildExtensionsPath)/$(MSBuildToolsVersion)/Microsoft.Common.props" />
              <PropertyGroup>
                <AssemblyName>App</AssemblyName>
                <OutputType>Library</OutputType>
                <Configuration>Debug</Configuration>
                <DebugType>portable</DebugType>
                <TargetFrameworkVersion>v1.0</TargetFrameworkVersion>
                <NanoGcWeaver>{typeof(Weaver).Assembly.Location}</NanoGcWeaver>
              </PropertyGroup>
              <ItemGroup>
                <Compile Include="Log.cs" />
                <Reference Include="{library}/NanoGc.*.dll;{AppContext.BaseDirectory}device/mscorlib.dll" />
              </ItemGroup>
              <Import Project="{Repository.PathOf("build/Nfproj.targets")}" />
              <Target Name="BuildLibraries" />
              <PropertyGroup>
                <!-- nanoFramework's project system shortens this list. -->
                <ResolveReferencesDependsOn>ResolveProjectReferences;ResolveAssemblyReferences</ResolveReferencesDependsOn>
              </PropertyGroup>
              <Import Project="{Repository.PathOf("src/NanoGc.Objects/build/NanoGc.Objects.targets")}" />
            </Project>
            """);
        File.WriteAllText(PathOf("Log.cs"), Sound + "\nclass A { object M(Log log) => log; }");
        for (int attempt = 0; attempt < 2; attempt++)
        {
            string log = Build(succeeds: false);
            Assert.True(log.Contains("Log.cs(2,32): error NGC007"), log);
        }

        File.WriteAllText(PathOf("Log.cs"), Sound);
        Build(succeeds: true);
        string output = PathOf("bin/Debug/App.dll");
        using (var module = ModuleDefinition.ReadModule(output))
        {
            Assert.Empty(module.GetType("Log").Fields);
        }

        DateTime written = File.GetLastWriteTimeUtc(output);
        Assert.DoesNotContain("NanoGc.Weaver.dll\" ", Build(succeeds: true));
        Assert.Equal(written, File.GetLastWriteTimeUtc(output));
    }

    private string PathOf(string name) => Path.Combine(_folder.FullName, name);

    private string Build(bool succeeds)
    {
        using var build = Process.Start(new ProcessStartInfo("dotnet", ["msbuild", "App.nfproj", "-nologo", "-verbosity:normal", "-nodeReuse:false", "-terminalLogger:off"])
        {
            WorkingDirectory = _folder.FullName,
            RedirectStandardOutput = true,
        });
        string log = build.StandardOutput.ReadToEnd();
        build.WaitForExit();
        Assert.True(succeeds == (build.ExitCode == 0), log);
        return log;
    }
}
