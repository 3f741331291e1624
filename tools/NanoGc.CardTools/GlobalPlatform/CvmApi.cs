using System.Text;
using NanoGc.Card;
using NanoGc.Card.Api;

namespace NanoGc.CardTools.GlobalPlatform;

/// <summary>org.globalplatform.CVM: the global PIN, which all applets share. A try is spent, durably, before it is compared.</summary>
internal sealed class CvmApi(JavaCardMachine machine) : ApiGroup(machine)
{
    public const int StoredBytes = ValueAt + 2 + MaxValueBytes;

    private const int LimitAt = 0;
    private const int SpentAt = 1;

    // The value's length, whether it is digits, then the value.
    private const int ValueAt = 2;
    private const int MaxValueBytes = 32;
    private const int DefaultLimit = 3;
    private const int Ascii = 1;
    private const int Bcd = 2;
    private const int Hex = 3;
    private const int Failure = -1;

    private enum Method
    {
        IsActive = 1,
        IsSubmitted,
        IsVerified,
        IsBlocked,
        GetTriesRemaining,
        Update,
        ResetState,
        BlockState,
        ResetAndUnblockState,
        SetTryLimit,
        Verify,
    }

    private SecurityDomain Domain => SecurityDomain.Of(Machine);

    private byte[] Stored => Domain.Record.Cvm;

    private bool IsActive => Stored[ValueAt] != 0;

    private int Limit => Stored[LimitAt] is not 0 and byte limit ? limit : DefaultLimit;

    private int Tries => IsActive ? Limit - Stored[SpentAt] : 0;

    private bool MayManage => Domain.Record.Holds(Machine.Firewall.Owner, Privileges.CvmManagement);

    public override long Invoke(int classId, int member) => (Method)member switch
    {
        Method.IsActive => Boolean(IsActive),
        Method.IsSubmitted => Boolean(Domain.IsCvmVerified is not null && Tries > 0),
        Method.IsVerified => Boolean(Domain.IsCvmVerified == true),
        Method.IsBlocked => Boolean(IsActive && Tries == 0),
        Method.GetTriesRemaining => Tries,
        Method.Update => Boolean(MayManage && Given() is { } value && Change(SpentAt, [0, .. value])),
        Method.ResetState => Boolean(Tries > 0 && Change(SpentAt)),
        Method.BlockState => Boolean(MayManage && IsActive && Change(SpentAt, (byte)Limit)),
        Method.ResetAndUnblockState => Boolean(MayManage && IsActive && Change(SpentAt, 0)),
        Method.SetTryLimit => Boolean(MayManage && Byte(1) > 0 && Change(LimitAt, (byte)Byte(1), 0)),
        _ => Verify(),
    };

    private int Verify()
    {
        if (Tries == 0)
        {
            return Failure;
        }

        Change(SpentAt, (byte)(Stored[SpentAt] + 1));
        Machine.Memory.Commit();
        bool isRight = Given() is { } value && Stored.AsSpan(ValueAt).StartsWith(value) && Change(SpentAt, 0);
        Domain.IsCvmVerified = isRight;
        return isRight ? 0 : Failure;
    }

    // Every change also forgets the last submission.
    private bool Change(int at, params byte[] bytes)
    {
        byte[] stored = Stored;
        bytes.CopyTo(stored, at);
        Domain.IsCvmVerified = null;
        Domain.Record.Cvm = stored;
        return true;
    }

    // As it is stored; null if it is malformed. BCD becomes ASCII, so that digits match in either format.
    private byte[]? Given()
    {
        int at = Arrays.Range(Word(1), Short(2), Byte(3));
        byte[] given = Bytes.Slice(Arrays.Data, at, Byte(3));
        byte[] value = Byte(4) == Bcd ? Encoding.ASCII.GetBytes(Convert.ToHexString(given).TrimEnd('F')) : given;
        bool isValid = value.Length is > 0 and <= MaxValueBytes && (Byte(4) is Ascii or Hex || (Byte(4) == Bcd && value.All(digit => digit <= '9')));
        return isValid ? [(byte)value.Length, (byte)(Byte(4) == Hex ? 0 : 1), .. value] : null;
    }
}
