using Mono.Cecil;

namespace NanoGc.Translator;

/// <summary>The index that each type, method and field has in its table of the loaded assembly.</summary>
internal sealed class Numbering(ModuleDefinition module, Func<IMemberDefinition, int> indexOf)
{
    private readonly List<FieldDefinition> _statics = [.. module.GetTypes().SelectMany(type => type.Fields).Where(field => field.IsStatic && !field.HasConstant).OrderBy(field => indexOf(field))];

    public int IndexOf(IMemberDefinition member) => indexOf(member);

    /// <summary>A type's instance fields in the order of their cells, those of its base classes first.</summary>
    public IEnumerable<FieldDefinition> FieldsOf(TypeDefinition type) =>
        (type.BaseType is TypeDefinition parent ? FieldsOf(parent) : []).Concat(type.Fields.Where(field => !field.IsStatic).OrderBy(field => IndexOf(field)));

    /// <summary>A field's cell among the assembly's static fields, or in its object, whose cell 0 is the header.</summary>
    public int CellOf(FieldDefinition field) => field.IsStatic ? _statics.IndexOf(field) : 1 + FieldsOf(field.DeclaringType).ToList().IndexOf(field);
}
