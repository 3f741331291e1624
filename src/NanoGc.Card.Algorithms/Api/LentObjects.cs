using NanoGc.Card.Algorithms.Operations;
using NanoGc.Card.Api;
using NanoGc.Card.Memory;

namespace NanoGc.Card.Algorithms.Api;

/// <summary>
/// The card's one instance of each OneShot class and of each NamedParameterSpec. Each is made when first wanted, outside any
/// transaction, and stays, so that asking again costs no memory.
/// </summary>
internal sealed class LentObjects(JavaCardMachine machine)
{
    public const int NameAt = Layout.Header;

    private const int Root = Roots.Algorithms;
    private const int Slots = 40;
    private const int FirstName = 8;

    private static readonly int[] OneShots =
    [
        HostClassId.DigestOneShot, HostClassId.InitializedDigestOneShot, HostClassId.RandomOneShot, HostClassId.SignatureOneShot, HostClassId.CipherOneShot,
    ];

    /// <summary>Lends a OneShot. No field can hold one, so one that was left open is free again once no running method holds it.</summary>
    public long Open(int classId, bool isOpen)
    {
        long instance = Get(Array.IndexOf(OneShots, classId), classId, Layout.Shared | Layout.Temporary);
        return isOpen && machine.Stack.Words.AsSpan(0, machine.Stack.Top).Contains(instance) ? throw JavaException.System(SystemReason.NoResource) : instance;
    }

    public long SpecOf(NamedCurve curve)
    {
        long spec = Get(FirstName + Array.IndexOf(NamedCurve.All, curve), HostClassId.NamedParameterSpec, Layout.Shared);
        if (machine.Objects.GetShort(spec, NameAt) == 0)
        {
            machine.Memory.Set16((Ref)spec, NameAt, curve.Name);
        }

        return spec;
    }

    private long Get(int slot, int classId, int kind)
    {
        Heap heap = machine.Memory.Heap;
        if (heap.GetRoot(Root) == Ref.Null)
        {
            heap.SetRoot(Root, Allocate(Layout.Internal, Slots, Layout.Header));
        }

        if (heap.GetRef(heap.GetRoot(Root), slot) == Ref.Null)
        {
            Ref created = Allocate(kind, 0, machine.Classes.Get(classId).Bytes);
            machine.Memory.Set16(created, Layout.ClassAt, classId);
            heap.SetRef(heap.GetRoot(Root), slot, created);
        }

        return (long)heap.GetRef(heap.GetRoot(Root), slot);
    }

    private Ref Allocate(int kind, int references, int bytes) => machine.Memory.TryAllocate(kind, Firewall.Runtime, references, bytes) is not Ref.Null and var created
        ? created
        : throw JavaException.System(SystemReason.NoResource);
}
