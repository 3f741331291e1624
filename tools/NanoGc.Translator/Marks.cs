using Mono.Cecil;

namespace NanoGc.Translator;

/// <summary>Reads the [Kernel] marks. On a class the mark covers every method but the constructors.</summary>
internal static class Marks
{
    public static bool IsKernel(this MethodDefinition method) => !method.IsConstructor && (method.MayLeave() || IsMarked(method.DeclaringType));

    public static bool HasKernel(this ModuleDefinition module) => module.GetTypes().SelectMany(type => type.Methods).Any(IsKernel);

    /// <summary>Whether the method has a mark of its own, which lets it reach code that only the interpreter can run.</summary>
    public static bool MayLeave(this MethodDefinition method) => IsMarked(method);

    private static bool IsMarked(ICustomAttributeProvider member) => member.CustomAttributes.Any(attribute => attribute.AttributeType.Name == "KernelAttribute");
}
