using System.IO.Compression;

namespace NanoGc.Weaving.Metadata;

/// <summary>
/// What a rewritten assembly carries for the projects that use it: itself as the compiler made it, which they are
/// compiled and rewritten against, and the choices that its new signatures depend on.
/// </summary>
internal sealed record Original(byte[] Image, IReadOnlySet<string> Decisions)
{
    public const string Attribute = "RewrittenAttribute";

    public static Original? In(ModuleDefinition module)
    {
        if (module.Assembly?.All($"{CecilExtensions.Services}.{Attribute}").FirstOrDefault()?.ConstructorArguments is not [{ Value: string image }, { Value: string decisions }])
        {
            return null;
        }

        using var inflated = new MemoryStream();
        using var inflater = new DeflateStream(new MemoryStream(Convert.FromBase64String(image)), CompressionMode.Decompress);
        inflater.CopyTo(inflated);
        return new Original(inflated.ToArray(), decisions.Split('\n').ToHashSet());
    }

    public void AddTo(ModuleDefinition module, MethodReference constructor)
    {
        using var deflated = new MemoryStream();
        using (var deflater = new DeflateStream(deflated, CompressionLevel.Optimal))
        {
            deflater.Write(Image);
        }

        var attribute = new CustomAttribute(constructor);
        attribute.ConstructorArguments.Add(new(module.TypeSystem.String, Convert.ToBase64String(deflated.ToArray())));
        attribute.ConstructorArguments.Add(new(module.TypeSystem.String, string.Join('\n', Decisions.Order(StringComparer.Ordinal))));
        module.Assembly.CustomAttributes.Add(attribute);
    }
}
