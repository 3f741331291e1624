using System;
using System.Collections;
using NanoGc.Objects.CompilerServices;

namespace NanoGc.Objects.Schema;

/// <summary>Makes a schema from the weaver's descriptions, which docs/internals/weaver.md gives. It takes only the classes that a root can lead to.</summary>
internal sealed class DescriptionParser
{
    private const int KindCell = 0;
    private const int NameCell = 1;
    private const int FormerNamesCell = 2;
    private const int BaseCell = 3;
    private const int InterfacesCell = 4;
    private const int SlotsCell = 5;
    private const int BytesCell = 6;

    private readonly string[] _keywords = StoredType.Keywords.Split(' ');
    private readonly ArenaClass[] _classes;
    private readonly string[] _names;
    private readonly StoredClass?[] _taken;

    // The classes in the order that they were met, which depends on no class that is left out.
    private readonly ArrayList _met = new();

    // Those that some field or root has as its type. Their subclasses can be stored too.
    private readonly ArrayList _declared = new();

    private DescriptionParser(ArenaClass[] classes)
    {
        _classes = classes;
        _names = new string[classes.Length];
        _taken = new StoredClass[classes.Length];
        for (int index = 0; index < classes.Length; index++)
        {
            _names[index] = classes[index].Name;
        }
    }

    public static StoredSchema Parse(ArenaClass[] classes, ArenaRoot[] roots)
    {
        var parser = new DescriptionParser(classes);
        var fields = new StoredField[roots.Length];
        for (int index = 0; index < roots.Length; index++)
        {
            string[] cells = roots[index].Description.Split('\t');
            fields[index] = new StoredField(null, cells[0], cells[2], parser.ParseType(cells[1]), RootDirectory.FirstRootSlot + index);
        }

        for (int done = 0; done < parser._met.Count; done++)
        {
            parser.Complete((StoredClass)parser._met[done]!);
            if (done == parser._met.Count - 1)
            {
                parser.TakeSubclasses();
            }
        }

        return new StoredSchema((StoredClass[])parser._met.ToArray(typeof(StoredClass))) { Roots = fields };
    }

    private static string[] ParentsIn(string[] head) => (head[BaseCell] + "|" + head[InterfacesCell]).Split('|');

    private string[] HeadOf(int index) => _classes[index].Description.Split('\n')[0].Split('\t');

    private int IndexOf(string name)
    {
        int index = Array.IndexOf(_names, name);
        return index >= 0 ? index : throw new InvalidOperationException("The arena class " + name + " is in no assembly that was loaded. Build the program again.");
    }

    private StoredClass Take(int index)
    {
        if (_taken[index] == null)
        {
            string[] head = HeadOf(index);
            ClassKind kind = head[KindCell] switch { "sealed" => ClassKind.Untagged, "class" => ClassKind.Tagged, "abstract" => ClassKind.Abstract, _ => ClassKind.Interface };
            _met.Add(_taken[index] = new StoredClass(head[NameCell], head[FormerNamesCell], kind) { Slots = int.Parse(head[SlotsCell]), Bytes = int.Parse(head[BytesCell]) });
        }

        return _taken[index]!;
    }

    private void Complete(StoredClass taken)
    {
        string[] lines = _classes[IndexOf(taken.Name)].Description.Split('\n');
        var parents = new ArrayList();
        foreach (string name in ParentsIn(lines[0].Split('\t')))
        {
            if (name.Length > 0)
            {
                parents.Add(Take(IndexOf(name)));
            }
        }

        taken.Parents = (StoredClass[])parents.ToArray(typeof(StoredClass));
        taken.Fields = new StoredField[lines.Length - 1];
        for (int index = 0; index < taken.Fields.Length; index++)
        {
            string[] cells = lines[index + 1].Split('\t');
            taken.Fields[index] = new StoredField(taken, cells[0], cells[3], ParseType(cells[1]), int.Parse(cells[2]));
        }
    }

    private void TakeSubclasses()
    {
        for (int index = 0; index < _classes.Length; index++)
        {
            if (_taken[index] == null && _classes[index].IsTagged && HasDeclaredAncestor(index))
            {
                Take(index);
            }
        }
    }

    private bool HasDeclaredAncestor(int index)
    {
        foreach (string name in ParentsIn(HeadOf(index)))
        {
            if (name.Length > 0 && (_declared.Contains(name) || HasDeclaredAncestor(IndexOf(name))))
            {
                return true;
            }
        }

        return false;
    }

    private StoredType ParseType(string text)
    {
        if (text[text.Length - 1] == ']')
        {
            return new StoredType(TypeKind.Array) { Element = ParseType(text.Substring(0, text.Length - 2)) };
        }

        string[] parts = text.Split(':');
        if (parts.Length == 2)
        {
            _declared.Add(parts[1]);
            return new StoredType(TypeKind.Class) { Class = Take(IndexOf(parts[1])) };
        }

        return parts.Length == 1
            ? new StoredType((TypeKind)Array.IndexOf(_keywords, text))
            : new StoredType((TypeKind)Array.IndexOf(_keywords, parts[1])) { EnumName = parts[2].Substring(parts[2].LastIndexOf('.') + 1) };
    }
}
