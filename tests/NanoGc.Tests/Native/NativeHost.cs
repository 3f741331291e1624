using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.Loader;
using Mono.Cecil;
using NanoGc.Tests.Captures;
using NanoGc.Tests.Support;
using NanoGc.Translator;

namespace NanoGc.Tests.Native;

/// <summary>The values of nanogc_operations.h.</summary>
internal enum Stop { None, Interpret, NullReference, BadIndex, BadRange, BadArgument, BadDivision, UnknownClass }

/// <summary>Translated code in a process of its own, under the sanitizers. A call works on copies of .NET's objects, and copies back.</summary>
internal sealed class NativeHost : IDisposable
{
    public static readonly string[] Strict = ["-std=c++17", "-Wall", "-Wextra", "-Wconversion", "-Wshadow", "-Werror"];

    private static readonly ConditionalWeakTable<ModuleDefinition, Numbering> Numberings = [];

    private readonly Process _process;
    private readonly Task<string> _errors;
    private readonly CellLayouts _layouts;
    private readonly Stream _replies;

    public NativeHost(Translation translation, AssemblyLoadContext managed)
    {
        using var scratch = new Scratch();
        InstalledProgram.Find("NANOGC_CXX", "g++", "clang++")
            .Run([.. Strict, "-fsanitize=address,undefined", "-fno-sanitize-recover=all", WriteSources(translation, scratch), "-o", scratch.PathOf("host")]);
        var start = new ProcessStartInfo(scratch.PathOf("host")) { RedirectStandardInput = true, RedirectStandardOutput = true, RedirectStandardError = true };
        start.Environment["ASAN_OPTIONS"] = "detect_leaks=0:malloc_context_size=0:quarantine_size_mb=1";
        _process = Process.Start(start);
        _errors = _process.StandardError.ReadToEndAsync();
        _replies = new BufferedStream(_process.StandardOutput.BaseStream, 1 << 16);
        _layouts = new CellLayouts(translation, managed);
    }

    /// <summary>Translates with the numbers that the assembly's own metadata gives.</summary>
    public static Translation Translate(ModuleDefinition module) =>
        new(module, used => Numberings.GetValue(used, _ => new Numbering(used, member => (int)member.MetadataToken.RID)));

    /// <summary>One of the assemblies that ship.</summary>
    public static Translation Translate(AssemblySet shipped, string name) => Translate(shipped.Modules.Single(module => module.Assembly.Name.Name == name));

    /// <summary>Returns the file to compile.</summary>
    public static string WriteSources(Translation translation, Scratch scratch)
    {
        scratch.Write("kernel.h", translation.Text);
        scratch.Write("entries.h", string.Concat(translation.Entries.Select(entry => $"Handle<{entry.Result}, Enter_{entry.Name}>,\n")));
        scratch.Write("nanogc_operations.h", InteropLibrary.Header("nanogc_operations.h"));
        using var host = new StreamReader(typeof(NativeHost).Assembly.GetManifestResourceStream("host.cpp"));
        return scratch.Write("host.cpp", host.ReadToEnd());
    }

    public (Stop Stop, object Result) Call(int entry, object[] arguments, Type resultType)
    {
        var memory = new CellMemory(_layouts, arguments);
        using var request = new BinaryWriter(new MemoryStream());
        request.Write(entry);
        request.Write(memory.Blocks.Count + 1);
        foreach (byte[] block in memory.Blocks)
        {
            request.Write(block.Length);
            request.Write(block);
        }

        byte[] reply = new byte[16 + memory.Blocks.Sum(block => block.Length)];
        ((MemoryStream)request.BaseStream).WriteTo(_process.StandardInput.BaseStream);
        _process.StandardInput.BaseStream.Flush();
        if (_replies.ReadAtLeast(reply, reply.Length, throwOnEndOfStream: false) < reply.Length)
        {
            Assert.Fail($"The native code died: {_errors.Result}");
        }

        memory.CopyBack(reply.AsSpan(16));
        return ((Stop)reply[0], resultType == typeof(void) ? null : memory.Decode(BitConverter.ToInt64(reply, 8), resultType));
    }

    /// <summary>The exception that .NET throws where native code stops so.</summary>
    public static Exception ExceptionFor(Stop stop) => (Exception)Activator.CreateInstance(stop switch
    {
        Stop.NullReference => typeof(NullReferenceException),
        Stop.BadIndex => typeof(IndexOutOfRangeException),
        Stop.BadRange or Stop.BadArgument => typeof(ArgumentException),
        Stop.BadDivision => typeof(DivideByZeroException),
        _ => typeof(NotSupportedException),
    });

    /// <summary>Names an exception. .NET and nanoCLR choose differently among those for a bad range, so they count as one.</summary>
    public static string KindOf(Exception error) => error switch
    {
        ArgumentException or IndexOutOfRangeException => "range",
        ArithmeticException => "division",
        _ => error.GetType().Name,
    };

    public void Dispose()
    {
        _process.Kill();
        _process.Dispose();
        _replies.Dispose();
    }
}
