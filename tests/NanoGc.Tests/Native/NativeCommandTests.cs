using System.Buffers.Binary;
using System.Xml.Linq;
using Mono.Cecil;
using NanoGc.Cli.Native;
using NanoGc.Tests.Support;

namespace NanoGc.Tests.Native;

public sealed class NativeCommandTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void The_library_is_laid_out_for_nanoFramework_and_numbered_as_the_pdbx_says()
    {
        using ModuleDefinition core = ModuleDefinition.ReadModule(NativeCommand.Carried[0]);
        MethodDefinition[] backwards = [.. core.GetTypes().SelectMany(type => type.Methods).Reverse()];
        ToolResult result = Tool.Run("native", _scratch.PathOf("tree"), "--assembly", Package(core, backwards));

        Assert.Equal(0, result.Status);
        Assert.Contains("InteropAssemblies/NanoGc.Core/NanoGc_Core.cpp", File.ReadAllText(_scratch.PathOf("tree/CMake/Modules/FindINTEROP-NanoGc.Core.cmake")));
        string[] lines = File.ReadAllLines(_scratch.PathOf("tree/InteropAssemblies/NanoGc.Core/NanoGc_Core.cpp"));
        string[] handlers = [.. lines.SkipWhile(line => !line.Contains("handlers[]")).Skip(1).TakeWhile(line => line != "};")];
        Assert.Equal(backwards.Length, handlers.Length);
        Assert.Contains("Enter_Heap_GetRef>", handlers[Array.FindIndex(backwards, method => method.Name == nameof(Heap.GetRef))]);
        Assert.All(lines.Where(line => line.StartsWith("#include", StringComparison.Ordinal)), line => Assert.Contains(result.Lines, path => Path.GetFileName(path) == line.Split('"')[1]));
    }

    [Theory]
    [InlineData("NanoGc.Core.pe", "NFMRK2", "not a whole version 1 .pe")]
    [InlineData("NanoGc.Core.pdbx", "{}", "not a .pdbx")]
    [InlineData("NanoGc.Core.pdbx", "<PdbxFile/>", "was not made from this assembly")]
    [InlineData("NanoGc.Core.dll", "text", "not a .NET assembly")]
    public void A_damaged_package_is_refused_and_nothing_is_written(string file, string contents, string cause)
    {
        using ModuleDefinition core = ModuleDefinition.ReadModule(NativeCommand.Carried[0]);
        string assembly = Package(core, [.. core.GetTypes().SelectMany(type => type.Methods)]);
        _scratch.Write(file, contents);
        ToolResult result = Tool.Run("native", _scratch.PathOf("tree"), "--assembly", assembly);

        Assert.Equal((2, false), (result.Status, Directory.Exists(_scratch.PathOf("tree"))));
        Assert.Contains(cause, result.Error);
    }

    [Fact]
    public void The_dotnet_build_is_refused() =>
        Assert.Contains("lib/netnano1.0", Tool.Run("native", _scratch.PathOf("tree"), "--assembly", typeof(Heap).Assembly.Location).Error);

    /// <summary>Writes a package's three files, the .pe with a header alone.</summary>
    private string Package(ModuleDefinition core, MethodDefinition[] methods)
    {
        byte[] pe = [.. "NFMRK1"u8, .. new byte[122]];
        BinaryPrimitives.WriteInt32LittleEndian(pe.AsSpan(100), pe.Length);
        _scratch.Write("NanoGc.Core.pe", pe);
        IEnumerable<IMemberDefinition>[] tables = [core.GetTypes(), methods, core.GetTypes().SelectMany(type => type.Fields)];
        IEnumerable<XElement> tokens = tables.SelectMany(table => table.Select((member, index) =>
            new XElement("Token", new XElement("CLR", $"0x{member.MetadataToken.ToUInt32():X8}"), new XElement("nanoCLR", $"0x{index:X8}"))));
        _scratch.Write("NanoGc.Core.pdbx", new XElement("PdbxFile", tokens).ToString());
        return _scratch.Write("NanoGc.Core.dll", File.ReadAllBytes(NativeCommand.Carried[0]));
    }
}
