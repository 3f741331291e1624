using System;
using NanoGc.Card.Api;
using NanoGc.Card.Loading;
using NanoGc.Card.Memory;

namespace NanoGc.Card.Management;

/// <summary>Loads, installs, lists, deletes and locks, by GlobalPlatform's commands without a secure channel.</summary>
internal sealed class CardManager(JavaCardMachine machine)
{
    public const string Aid = "A000000151000000";
    public const int Cla = 0x80;
    public const int InsInstall = 0xE6;
    public const int InsLoad = 0xE8;
    public const int InsDelete = 0xE4;
    public const int InsSetStatus = 0xF0;
    public const int InsGetStatus = 0xF2;

    public const int ForLoad = 0x02;
    public const int ForInstall = 0x04;
    public const int ForInstallAndSelect = 0x0C;
    public const int LastBlock = 0x80;
    public const int WithRelated = 0x80;
    public const int WholeCard = 0x80;
    public const int Locked = 0x7F;
    public const int AidTag = 0x4F;
    public const int ParametersTag = 0xC9;

    private const int FurtherChannelsCla = 0xC0;

    private readonly byte[] _aid = Bytes.FromHex(Aid);
    private readonly Installer _installer = new(machine);
    private readonly StatusList _list = new(machine);
    private PackageLoader? _loader;

    /// <summary>The status word of the last command that was not refused.</summary>
    public int Status { get; set; }

    public static bool Knows(int ins) => ins is InsInstall or InsLoad or InsDelete or InsSetStatus or InsGetStatus;

    /// <summary>Whether a SELECT names the card manager: by its AID, the start of it, or nothing.</summary>
    public bool IsNamedBy(CommandApdu select) => select.DataLength == 0
        || (select.DataLength >= FieldReader.MinAidLength && select.DataLength <= _aid.Length
            && Bytes.Equal(_aid, 0, select.Buffer, select.DataOffset, select.DataLength));

    /// <summary>Writes the answer to SELECT: the AID, and the longest data field that a block may have.</summary>
    public int Describe(byte[] response)
    {
        byte[] template = Bytes.FromHex("6F108408" + Bytes.Hex(_aid) + "A5049F6501FF");
        Array.Copy(template, response, template.Length);
        return template.Length;
    }

    public void CancelLoad()
    {
        if (_loader != null)
        {
            _loader = null;
            machine.Memory.Heap.SetTemp(Temps.LoadingPackage, Ref.Null);
            machine.Deletion.RequestForLeftovers();
        }

        _installer.Abandon();
    }

    /// <summary>Returns the length of the response's data. A refusal is a <see cref="CardFault"/>.</summary>
    public int Process(CommandApdu command, byte[] response)
    {
        Status = StatusWord.Success;
        if (((command.Cla & 0xFC) != Cla && (command.Cla & 0xF0) != FurtherChannelsCla) || !Knows(command.Ins))
        {
            throw new CardFault(StatusWord.SelectFailed, "no applet is selected");
        }

        if (command.Ins != InsLoad)
        {
            CancelLoad();
        }

        if (command.Ins == InsGetStatus)
        {
            int length = _list.Write(command.P1, command.P2, response);
            Status = _list.Status;
            return length;
        }

        RequireUnlocked();
        if (Change(command))
        {
            machine.Memory.Wrote(WriteKind.Management);
        }

        // GlobalPlatform's answer that there is no receipt.
        response[0] = 0;
        return command.Ins == InsSetStatus ? 0 : 1;
    }

    public void RequireUnlocked()
    {
        if (machine.Label.IsLocked)
        {
            throw new CardFault(StatusWord.SecurityNotSatisfied, "the card is locked against management");
        }
    }

    public static CardFault WrongParameters() => new(StatusWord.WrongParameters, "the card manager does not support this P1 and P2");

    // Returns whether the card's contents changed.
    private bool Change(CommandApdu command)
    {
        var data = new FieldReader(command.CopyData(), "the command's data");
        switch (command.Ins)
        {
            case InsLoad:
                return Load(command);
            case InsInstall when command.P1 == ForLoad:
                StartLoad(data.Aid());
                return false;
            case InsInstall when command.P1 == ForInstallAndSelect || (command.P1 == ForInstall && machine.Domain != null):
                _installer.Install(data);
                return true;
            case InsDelete when command.P1 == 0 && (command.P2 & ~WithRelated) == 0:
                byte[] aid = data.U1() == AidTag ? data.Aid() : throw data.Fault("does not start with tag 4F");
                new Remover(machine).Delete(aid, command.P2 == WithRelated);
                return true;
            case InsSetStatus when command.P1 == WholeCard && command.P2 == Locked:
                machine.Label.IsLocked = true;
                return true;
            default:
                throw WrongParameters();
        }
    }

    private void StartLoad(byte[] aid)
    {
        if (machine.Packages.Find(aid) != null || ApiPackages.Find(aid) is > 0 and <= ApiPackages.LastSlot)
        {
            throw new CardFault(StatusWord.ConditionsNotSatisfied, "package " + Bytes.Hex(aid) + " is already on the card");
        }

        machine.Deletion.ExpectLeftovers();
        _loader = new PackageLoader(machine.Memory, machine.Packages, machine.Classes, aid);
        _loader.Start();
    }

    private bool Load(CommandApdu command)
    {
        PackageLoader loader = _loader ?? throw new CardFault(StatusWord.ConditionsNotSatisfied, "LOAD must follow INSTALL [for load]");
        if ((command.P1 & ~LastBlock) != 0 || command.P2 != loader.NextBlock)
        {
            throw new CardFault(StatusWord.WrongParameters, "LOAD expected block " + loader.NextBlock + ", with P1 00 or 80");
        }

        loader.Append(command.Buffer, command.DataOffset, command.DataLength);
        if (command.P1 == LastBlock)
        {
            loader.Finish();
            CancelLoad();
        }

        return command.P1 == LastBlock;
    }
}
