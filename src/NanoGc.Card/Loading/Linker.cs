using NanoGc.Card.Api;
using NanoGc.Card.Memory;

namespace NanoGc.Card.Loading;

/// <summary>Turns a package's stored components into a <see cref="Package"/>, refusing whatever is malformed. It allocates nothing in the heap.</summary>
internal sealed class Linker(Heap heap, PackageTable packages, ClassTable classes, Ref record)
{
    private const int External = 0x8000;
    private const int HandlerBytes = 8;

    private Package _package = null!;
    private ConstantPoolLinker _pool = null!;
    private CodeChecker? _checker;

    public Package Package => _package;

    public ClassTable Classes => classes;

    public PackageTable Packages => packages;

    public byte[] Arena { get; } = heap.Bytes;

    public int CodeAddress { get; private set; }

    public int CodeLength { get; private set; }

    /// <summary>Links a package that was checked when it was loaded.</summary>
    public Package Link(int slot)
    {
        var header = new CapHeader(Require(Component.Header));
        Link(header, slot, ResolveImports(), heap.GetRef(record, Component.Statics));
        return _package;
    }

    /// <summary>Links a new package, and checks its code.</summary>
    public Package LinkNew(CapHeader header)
    {
        CheckDirectory();
        byte[] imports = ResolveImports();
        _checker = new CodeChecker(this);
        Link(header, packages.FreeSlot(imports), imports, Ref.Null);
        foreach (AppletClass applet in _package.Applets)
        {
            int install = MethodAt(applet.InstallOffset, Component.Applet);
            if (ArgumentsOf(install) != 3)
            {
                throw CardFault.BadCap("the Applet component names an install method that does not take three arguments");
            }
        }

        _checker.CheckAll(_pool);
        return _package;
    }

    public FieldReader? Find(int tag)
    {
        Ref component = heap.GetRef(record, tag);
        return component == Ref.Null
            ? null
            : FieldReader.OfComponent(Bytes.Slice(Arena, heap.DataAddress(component) + Layout.Header, SizeOf(tag)), tag);
    }

    public FieldReader Require(int tag) => Find(tag) ?? throw Absent(tag);

    /// <summary>The handle of the method at an offset that a component gives.</summary>
    public int MethodAt(int offset, int tag)
    {
        if (offset < 1 + (HandlerBytes * Arena[CodeAddress]) || offset + (offset < CodeLength && Arena[CodeAddress + offset] >= 0x80 ? 4 : 2) > CodeLength)
        {
            throw CardFault.BadCap("the " + Component.NameOf(tag) + " component points at offset " + offset + ", outside the methods");
        }

        _checker?.AddMethod(offset);
        return MethodHandle.OfCode(_package.Slot, offset);
    }

    public int ArgumentsOf(int method) =>
        method >> 16 == _package.Slot ? PackageTable.ArgumentsAt(Arena, CodeAddress + (method & 0xFFFF)) : packages.ArgumentsOf(method);

    /// <summary>Resolves a class_ref: an offset into the Class component, or an imported package's token and a class's.</summary>
    public CardClass ClassOf(int reference, FieldReader reader)
    {
        if ((reference & External) == 0)
        {
            int id = _package.ClassAt(reference);
            return id >= 0 ? classes.Get(id) : throw reader.Fault("refers to offset " + reference + " of the Class component, where no class has been defined");
        }

        int slot = SlotOf(reference >> 8, reader);
        int token = reference & 0xFF;
        if (slot >= ClassTable.FirstLoadedSlot)
        {
            return classes.Get(packages[slot]!.ClassAt(ExportOf(slot, token, reader)[0]));
        }

        return token < classes.ApiClassCount(slot)
            ? classes.Get((slot << 8) | token)
            : throw reader.Fault("needs class " + token + " of package " + Bytes.Hex(ApiPackages.AidOf(slot)) + ", which the card lacks");
    }

    public int SlotOf(int packageToken, FieldReader reader) => (packageToken & 0x7F) < _package.Imports.Length
        ? _package.Imports[packageToken & 0x7F]
        : throw reader.Fault("refers to import " + (packageToken & 0x7F) + ", which the Import component lacks");

    public int[] ExportOf(int slot, int classToken, FieldReader reader) => classToken < packages[slot]!.Exports.Length
        ? packages[slot]!.Exports[classToken]
        : throw reader.Fault("needs class " + classToken + " of package " + Bytes.Hex(packages[slot]!.Name.Aid) + ", which does not export it");

    private static CardFault Absent(int tag) => CardFault.BadCap("the " + Component.NameOf(tag) + " component is missing");

    private int SizeOf(int tag) => heap.GetRef(record, tag) == Ref.Null ? 0 : heap.ByteCount(heap.GetRef(record, tag)) - Layout.Header;

    private void Link(CapHeader header, int slot, byte[] imports, Ref statics)
    {
        _package = new Package(slot, header.Package) { Imports = imports, Applets = AppletClass.ReadAll(Find(Component.Applet)) };
        CodeLength = SizeOf(Component.Method);
        CodeAddress = CodeLength > 0 ? heap.DataAddress(heap.GetRef(record, Component.Method)) + Layout.Header : throw Absent(Component.Method);
        if (1 + (HandlerBytes * Arena[CodeAddress]) > CodeLength)
        {
            throw CardFault.BadCap("the Method component ends within its exception handlers");
        }

        if (statics == Ref.Null)
        {
            StaticImage.Measure(Require(Component.StaticField), _package);
        }
        else
        {
            _package.StaticReferences = heap.RefCount(statics);
            _package.StaticBytes = heap.ByteCount(statics) - Layout.Header;
        }

        new ClassLinker(this, Require(Component.Class), header.FormatMinor).LinkAll();
        ReadExports(Find(Component.Export));
        _pool = new ConstantPoolLinker(this, Require(Component.ConstantPool));
        _package.Pool = _pool.LinkAll();
        _package.LastClasses = new short[_package.Pool.Length];
        _package.LastMethods = new int[_package.Pool.Length];
    }

    private void CheckDirectory()
    {
        FieldReader directory = Require(Component.Directory);
        for (int tag = Component.Header; tag <= Component.Export; tag++)
        {
            int size = directory.U2();
            if (Component.IsLinked(tag) && size != SizeOf(tag))
            {
                throw SizeOf(tag) == 0 ? Absent(tag) : directory.Fault("gives the " + Component.NameOf(tag) + " component " + size + " bytes, but it has " + SizeOf(tag));
            }
        }
    }

    private byte[] ResolveImports()
    {
        FieldReader? reader = Find(Component.Import);
        PackageName[] names = reader == null ? new PackageName[0] : PackageName.ReadImports(reader);
        byte[] slots = new byte[names.Length];
        for (int i = 0; i < names.Length; i++)
        {
            PackageName wanted = names[i];
            int apiSlot = ApiPackages.Find(wanted.Aid);
            Package? library = packages.Find(wanted.Aid);
            bool fits = library == null ? apiSlot != 0 && classes.ApiClassCount(apiSlot) > 0 && wanted.Major == 1 : library.Name.Major == wanted.Major && library.Name.Minor >= wanted.Minor;
            if (!fits)
            {
                string found = library == null ? "which is not on the card" : "but the card has version " + library.Name.Version;
                throw new CardFault(StatusWord.DataNotFound, "it imports package " + Bytes.Hex(wanted.Aid) + " version " + wanted.Version + ", " + found);
            }

            slots[i] = (byte)(library == null ? apiSlot : library.Slot);
        }

        return slots;
    }

    private void ReadExports(FieldReader? reader)
    {
        if (reader == null)
        {
            return;
        }

        _package.Exports = new int[reader.U1()][];
        for (int token = 0; token < _package.Exports.Length; token++)
        {
            int classOffset = reader.U2();
            int fields = reader.U1();
            int[] entry = new int[2 + fields + reader.U1()];
            entry[0] = _package.ClassAt(classOffset) >= 0 ? classOffset : throw reader.Fault("exports a class that does not exist");
            entry[1] = fields;
            for (int i = 2; i < entry.Length; i++)
            {
                entry[i] = i < 2 + fields ? reader.U2() : MethodAt(reader.U2(), Component.Export) & 0xFFFF;
            }

            _package.Exports[token] = entry;
        }

        reader.ExpectEnd();
    }
}
