using Mono.Cecil;

namespace NanoGc.Translator;

/// <summary>Reads the [Kernel] marks. On a class the mark covers every method but the constructors.</summary>
internal static class Marks
{
    public static bool IsKernel(this MethodDefinition method) => !method.IsConstructor && (method.MayLeave() || IsMarked(method.DeclaringType));

    /// <summary>Whether the method has a mark of its own, which lets it reach code that only the interpreter can run.</summary>
    public static bool MayLeave(this MethodDefinition method) =>
        IsMarked(method) || method.DeclaringType.Properties.Any(property => (property.GetMethod == method || property.SetMethod == method) && IsMarked(property));

    private static bool IsMarked(ICustomAttributeProvider member) => member.CustomAttributes.Any(attribute => attribute.AttributeType.Name == "KernelAttribute");
}
