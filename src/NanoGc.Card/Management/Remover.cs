using NanoGc.Card.Api;
using NanoGc.Card.Loading;
using NanoGc.Card.Memory;

namespace NanoGc.Card.Management;

/// <summary>
/// One DELETE. It unlinks an applet, or a package and its applets, and puts them back if anything else still reaches their
/// objects. It allocates nothing in the arena, so it works in a full card.
/// </summary>
internal sealed class Remover(JavaCardMachine machine) : IObjectVisitor
{
    private const int NoPackage = -1;

    private readonly bool[] _isDoomed = new bool[AppletTable.Slots];
    private int _packageSlot = NoPackage;
    private bool _isStillReached;

    public void Delete(byte[] aid, bool withApplets)
    {
        Package? package = null;
        int applet = machine.Applets.Find(aid, 0, aid.Length);
        if (applet != 0)
        {
            _isDoomed[applet] = true;
        }
        else
        {
            package = machine.Packages.Find(aid) ?? throw new CardFault(StatusWord.DataNotFound, "no applet or package has the AID " + Bytes.Hex(aid));
            Doom(package, withApplets);
        }

        if (machine.Channels.IsContextActiveElsewhere(package == null ? applet : Firewall.PackageOwner + package.Slot))
        {
            throw Refusal("an applet of its package is selected on another channel");
        }

        for (applet = 1; applet < AppletTable.Slots; applet++)
        {
            if (_isDoomed[applet])
            {
                Warn(applet);
            }
        }

        Unlink(package);
        machine.Applets.RestoreContexts();
        machine.Transient.Survey();
        machine.Deletion.Request();
    }

    public void Visit(Ref found, int kind)
    {
        int type = kind & Layout.TypeMask;
        int owner = machine.Objects.OwnerOf((long)found);
        _isStillReached |= owner >= Firewall.PackageOwner ? owner - Firewall.PackageOwner == _packageSlot : _isDoomed[owner];
        if (type == Layout.Instance || type == Layout.References)
        {
            _isStillReached |= machine.Memory.GetU16(found, type == Layout.Instance ? Layout.ClassAt : Layout.ElementClassAt) >> 8 == _packageSlot;
        }
    }

    private static CardFault Refusal(string cause) => new(StatusWord.ConditionsNotSatisfied, cause);

    private void Doom(Package package, bool withApplets)
    {
        _packageSlot = package.Slot;
        for (int slot = package.Slot + 1; slot < ClassTable.Slots; slot++)
        {
            foreach (byte imported in machine.Packages[slot]?.Imports ?? new byte[0])
            {
                if (imported == package.Slot)
                {
                    throw Refusal("package " + Bytes.Hex(machine.Packages[slot]!.Name.Aid) + " imports it");
                }
            }
        }

        for (int applet = 1; applet < AppletTable.Slots; applet++)
        {
            _isDoomed[applet] = machine.Firewall.ContextOf(applet) == package.Slot;
            if (_isDoomed[applet] && !withApplets)
            {
                throw Refusal("its applet " + Bytes.Hex(machine.Applets.AidBytesOf(applet)) + " is installed; P2 80 deletes both");
            }
        }
    }

    // AppletEvent.uninstall. An applet cannot prevent its deletion, even by faulting.
    private void Warn(int applet)
    {
        int uninstall = machine.InterfaceMethodOf(applet, ClassId.AppletEvent, 0);
        if (uninstall == MethodHandle.None)
        {
            return;
        }

        machine.Firewall.Selected = applet;
        machine.Stack.Push(machine.Applets.InstanceOf(applet));
        try
        {
            machine.Conclude(machine.Interpreter.CallAs(applet, uninstall, 1));
        }
        catch (System.Exception error) when (error is CardFault or System.IndexOutOfRangeException)
        {
            machine.Interpreter.Abandon();
            machine.Journal.RollBack();
        }

        machine.Firewall.Selected = Firewall.Runtime;
        machine.Transient.ClearDeselected();
    }

    private void Unlink(Package? package)
    {
        long[] records = new long[AppletTable.Slots];
        for (int applet = 1; applet < AppletTable.Slots; applet++)
        {
            if (_isDoomed[applet])
            {
                records[applet] = (long)machine.Applets.RecordOf(applet);
                machine.Applets.SetRecord(applet, Ref.Null);
            }
        }

        Ref packageRecord = package == null ? Ref.Null : machine.Packages.RecordOf(package.Slot);
        if (package != null)
        {
            machine.Packages.Set(package.Slot, null, Ref.Null);
        }

        new Census(machine.Memory, machine.Stack).Visit(this);
        if (!_isStillReached)
        {
            return;
        }

        for (int applet = 1; applet < AppletTable.Slots; applet++)
        {
            if (_isDoomed[applet])
            {
                machine.Applets.SetRecord(applet, (Ref)records[applet]);
            }
        }

        if (package != null)
        {
            machine.Packages.Set(package.Slot, package, packageRecord);
            throw Refusal("another package or applet still refers to its objects");
        }

        throw Refusal("a static field or another applet still refers to its objects; delete its package, with P2 80");
    }
}
