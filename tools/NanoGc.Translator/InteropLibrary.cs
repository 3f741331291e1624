using Mono.Cecil;
using NanoGc.Host;

namespace NanoGc.Translator;

/// <summary>The files that add an assembly's native kernel to a firmware, in the folders of nanoFramework's source tree.</summary>
internal static class InteropLibrary
{
    // Every firmware's gate has this many entries, so this never grows: an older gate must cover a newer assembly.
    public const int MaxMethods = 2048;

    /// <summary>Returns each file's text by its path from the root of the tree.</summary>
    public static Dictionary<string, string> Files(ModuleDefinition module, Func<ModuleDefinition, PeImage> imageOf)
    {
        string name = module.Assembly.Name.Name;
        string symbol = Function.Identifier(name);
        string folder = $"InteropAssemblies/{name}";
        var translation = new Translation(module, used => imageOf(used).Numbering);
        Dictionary<string, string> files = new()
        {
            [$"CMake/Modules/FindINTEROP-{name}.cmake"] = CMakeModule(name, folder, symbol),
            [$"{folder}/{symbol}.cpp"] = Tables(module, symbol, imageOf, translation),
            [$"{folder}/{symbol}_kernel.h"] = translation.Text,
        };
        foreach (string header in typeof(InteropLibrary).Assembly.GetManifestResourceNames())
        {
            files[$"{folder}/{header}"] = Header(header);
        }

        return files;
    }

    /// <summary>One of the hand-written headers in native/.</summary>
    public static string Header(string name)
    {
        using var reader = new StreamReader(typeof(InteropLibrary).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }

    private static string CMakeModule(string name, string folder, string symbol) => $$"""
        # Written by nanogc. Add {{name}} to NF_INTEROP_ASSEMBLIES to build it into a firmware.
        foreach(folder src/CLR/Core src/CLR/Include src/HAL/Include src/PAL/Include {{folder}})
            list(APPEND {{name}}_INCLUDE_DIRS ${PROJECT_SOURCE_DIR}/${folder})
        endforeach()

        set({{name}}_SOURCES ${PROJECT_SOURCE_DIR}/{{folder}}/{{symbol}}.cpp)

        include(FindPackageHandleStandardArgs)
        find_package_handle_standard_args(INTEROP-{{name}} DEFAULT_MSG {{name}}_INCLUDE_DIRS {{name}}_SOURCES)

        """;

    private static string Tables(ModuleDefinition module, string symbol, Func<ModuleDefinition, PeImage> imageOf, Translation translation)
    {
        PeImage image = imageOf(module);
        AssemblyNameDefinition assembly = module.Assembly.Name;
        string[] handlers = [.. module.GetTypes().SelectMany(type => type.Methods).Select(_ => "nullptr")];
        if (handlers.Length > MaxMethods)
        {
            throw new InputException($"{assembly.Name} has {handlers.Length} methods, and a kernel's gate covers {MaxMethods}");
        }

        foreach (Function entry in translation.Entries)
        {
            handlers[image.Numbering.IndexOf(entry.Method)] = $"Handle<{entry.Result}, Enter_{entry.Name}>";
        }

        IEnumerable<string> builds = translation.Modules.Select(used => $"{{ \"{used.Assembly.Name.Name}\", 0x{imageOf(used).Hash:X16}u }},");
        return $$"""
            // Written by nanogc for one build of {{assembly.Name}}.pe. Any other build runs interpreted.
            #define NANOGC_ASSEMBLIES {{translation.Modules.Count}}

            #include "nanogc_cells.h"
            #include "nanogc_operations.h"
            #include "nanogc_binding.h"
            #include "{{symbol}}_kernel.h"

            namespace nanogc
            {
            static const Build builds[] = {
                {{string.Join("\n    ", builds)}}
            };

            static const CLR_RT_MethodHandler handlers[] = {
                {{string.Join(",\n    ", handlers)}},
            };

            static constexpr GateTable<{{MaxMethods}}> gate(Gate<builds, handlers>);
            }

            extern const CLR_RT_NativeAssemblyData g_CLR_AssemblyNative_{{symbol}};
            const CLR_RT_NativeAssemblyData g_CLR_AssemblyNative_{{symbol}} = {
                "{{assembly.Name}}",
                0x{{image.NativeChecksum:X8}},
                nanogc::gate.entries,
                { {{assembly.Version.Major}}, {{assembly.Version.Minor}}, {{assembly.Version.Build}}, {{assembly.Version.Revision}} },
            };

            """;
    }
}
