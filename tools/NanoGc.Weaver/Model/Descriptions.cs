using System.Text.RegularExpressions;

namespace NanoGc.Weaving.Model;

/// <summary>Writes the text that tells the run time of a class or a root. docs/internals/weaver.md gives its form.</summary>
internal sealed class Descriptions(ArenaTypes types)
{
    /// <summary>The name that the user knows a field by: that of its property or its constructor's parameter, if the compiler made it.</summary>
    public static string NameOf(FieldReference field) => Regex.Match(field.Name, "^<(.+)>(k__BackingField|P)$") is { Success: true } made ? made.Groups[1].Value : field.Name;

    public static string RootName(FieldDefinition root) => $"{root.DeclaringType.Display()}.{NameOf(root)}";

    public string Of(ClassLayout layout)
    {
        TypeDefinition type = layout.Type;
        string kind = type.IsInterface ? "interface" : !layout.IsTagged ? "sealed" : type.IsAbstract ? "abstract" : "class";
        string interfaces = string.Join('|', layout.Interfaces.Select(implemented => implemented.Display()));
        return string.Join('\n', layout.Fields.Select(field => Line(NameOf(field.Field), field.Type.Description, field.Index, FormerNames(field.Field)))
            .Prepend(Line(kind, type.Display(), FormerNames(types.Written(type)), layout.Base?.Type.Display(), interfaces, layout.Slots, layout.Bytes)));
    }

    public string Of(FieldDefinition root) => Line(RootName(root), types.Stored(types.Specialiser.Close(root.FieldType))!.Description, FormerNames(root));

    private static string Line(params object?[] cells) => string.Join('\t', cells);

    private static string FormerNames(params ICustomAttributeProvider[] members) =>
        string.Join('|', members.SelectMany(member => member.All(CecilExtensions.Library + ".FormerNameAttribute")).Select(attribute => attribute.ConstructorArguments[0].Value));

    private string FormerNames(FieldDefinition field)
    {
        FieldDefinition written = types.Written(field);
        return FormerNames([written, .. written.DeclaringType.Properties.Where(property => property.Name == NameOf(field))]);
    }
}
