using System;
using NanoGc.Card.Loading;
using NanoGc.Card.Memory;

namespace NanoGc.Card.Management;

/// <summary>INSTALL [for install and make selectable]. Nothing is committed until install has returned, so a tear or a failure undoes all of it.</summary>
internal sealed class Installer(JavaCardMachine machine)
{
    /// <summary>The most that the instance's AID, the privileges and the install data can be, with a length byte each.</summary>
    public const int MaxParameterBytes = 127;

    public void Install(FieldReader data)
    {
        byte[] packageAid = data.Aid();
        byte[] classAid = data.Aid();
        byte[] instanceAid = data.Aid();
        byte[] privileges = data.Counted();
        byte[] parameters = AppletParameters(new FieldReader(data.Counted(), "the install parameters field"));

        Package package = machine.Packages.Find(packageAid)
            ?? throw new CardFault(StatusWord.DataNotFound, "package " + Bytes.Hex(packageAid) + " is not on the card");
        int install = MethodHandle.OfCode(package.Slot, FindClass(package, classAid).InstallOffset);
        if (machine.Applets.Find(instanceAid, 0, instanceAid.Length) != 0 || Bytes.Hex(instanceAid) == CardManager.Aid)
        {
            throw new CardFault(StatusWord.ConditionsNotSatisfied, "the AID " + Bytes.Hex(instanceAid) + " is in use");
        }

        if (3 + instanceAid.Length + privileges.Length + parameters.Length > MaxParameterBytes)
        {
            throw data.Fault("gives install more than the 127 bytes that it can take");
        }

        if (machine.Channels.IsContextActiveElsewhere(Firewall.PackageOwner + package.Slot))
        {
            throw new CardFault(StatusWord.ConditionsNotSatisfied, "an applet of its package is selected on another channel");
        }

        int applet = machine.Applets.FreeSlot();
        machine.Deletion.ExpectLeftovers();
        machine.Memory.Commit();
        machine.Memory.HoldsCommits = true;
        machine.Interpreter.Natives.Applet.InstallingAid = instanceAid;
        machine.Firewall.SetContext(applet, package.Slot);
        machine.Firewall.Selected = applet;
        machine.Domain?.Installing(applet, privileges);

        machine.Stack.Push(machine.Runtime.Buffer);
        machine.Stack.Push(0);
        machine.Stack.Push(AppendToBuffer(parameters, AppendToBuffer(privileges, AppendToBuffer(instanceAid, 0))));
        bool returned = machine.Interpreter.CallAs(applet, install, 3);
        int status = machine.Conclude(returned);
        if (!returned || status != StatusWord.Success || !machine.Applets.Exists(applet))
        {
            throw Failure(returned, status);
        }

        End();
    }

    /// <summary>Undoes an installation that a fault has interrupted, if there is one.</summary>
    public void Abandon()
    {
        if (machine.Interpreter.Natives.Applet.InstallingAid != null)
        {
            machine.Revert();
            machine.Deletion.RequestForLeftovers();
            End();
        }
    }

    private static AppletClass FindClass(Package package, byte[] aid)
    {
        foreach (AppletClass candidate in package.Applets)
        {
            if (Bytes.Equal(candidate.Aid, aid))
            {
                return candidate;
            }
        }

        throw new CardFault(StatusWord.DataNotFound, "package " + Bytes.Hex(package.Name.Aid) + " has no applet " + Bytes.Hex(aid));
    }

    // The value of tag C9. The other tags are for features that the card does not have.
    private static byte[] AppletParameters(FieldReader field)
    {
        while (field.Remaining > 0)
        {
            int tag = field.U1();
            byte[] value = field.Counted();
            if (tag == CardManager.ParametersTag)
            {
                return value;
            }
        }

        return new byte[0];
    }

    private int AppendToBuffer(byte[] value, int at)
    {
        machine.Transient.Ram[at] = (byte)value.Length;
        Array.Copy(value, 0, machine.Transient.Ram, at + 1, value.Length);
        return at + 1 + value.Length;
    }

    private CardFault Failure(bool returned, int status)
    {
        if (machine.Fault is { } fault)
        {
            bool isFull = fault.Class == Api.ClassId.SystemException
                && fault.Reason is (int)Api.SystemReason.NoResource or (int)Api.SystemReason.NoTransientSpace;
            return new CardFault(isFull ? StatusWord.NotEnoughMemory : fault.Status, fault.Message) { Class = fault.Class, Reason = fault.Reason, Location = fault.Location };
        }

        return returned
            ? new CardFault(StatusWord.ConditionsNotSatisfied, "the applet's install method did not call register")
            : new CardFault(StatusWord.Aborts(status) ? status : StatusWord.Unknown, "the applet's install method threw ISOException")
            {
                Location = machine.Interpreter.ThrownAt,
            };
    }

    private void End()
    {
        machine.Memory.HoldsCommits = false;
        machine.Interpreter.Natives.Applet.InstallingAid = null;
        machine.Interpreter.Natives.Apdu.End();
        machine.Firewall.Selected = Firewall.Runtime;
        machine.Transient.ClearDeselected();
    }
}
