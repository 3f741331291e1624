namespace NanoGc.Card.Loading;

/// <summary>
/// A loaded package, linked. Its components and static fields are in the arena; this is rebuilt from them at each
/// power-up, so nothing about the linker is stored.
/// </summary>
internal sealed class Package(int slot, PackageName name)
{
    public readonly int Slot = slot;

    /// <summary>The resolved constant pool. <see cref="ConstantPoolLinker"/> says what each kind of entry holds.</summary>
    public int[] Pool = new int[0];

    /// <summary>For each virtual method in the pool, the class of the last object that it was called on; 0 for none.</summary>
    public short[] LastClasses = new short[0];

    /// <summary>And the method that the call ran.</summary>
    public int[] LastMethods = new int[0];

    /// <summary>The heap epoch in which the next two were looked up.</summary>
    public long Epoch;

    /// <summary>Where the Method component's contents start in the arena.</summary>
    public int CodeAddress;

    public Ref Statics;

    public PackageName Name { get; } = name;

    /// <summary>The slot of each imported package, by its token.</summary>
    public byte[] Imports { get; set; } = new byte[0];

    public AppletClass[] Applets { get; set; } = new AppletClass[0];

    /// <summary>Where each class starts in the Class component, which is how the package refers to it.</summary>
    public int[] ClassOffsets { get; set; } = new int[0];

    /// <summary>By class token: the class's offset, its static field count, the fields' offsets, then the static methods'.</summary>
    public int[][] Exports { get; set; } = new int[0][];

    public int StaticReferences { get; set; }

    public int StaticBytes { get; set; }

    /// <summary>A deleted package's class ids are given out again, so what was learnt about them must go.</summary>
    public void ForgetCalls()
    {
        for (int i = 0; i < LastClasses.Length; i++)
        {
            LastClasses[i] = 0;
        }
    }

    /// <summary>The id of the class at an offset, or -1.</summary>
    public int ClassAt(int offset)
    {
        for (int i = 0; i < ClassOffsets.Length; i++)
        {
            if (ClassOffsets[i] == offset)
            {
                return (Slot << 8) | i;
            }
        }

        return -1;
    }
}
