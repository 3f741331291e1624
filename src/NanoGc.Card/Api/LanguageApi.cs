namespace NanoGc.Card.Api;

/// <summary>Object and the exceptions.</summary>
internal sealed class LanguageApi(JavaCardMachine machine) : ApiGroup(machine)
{
    public const int GetReason = 1;

    private const int ObjectEquals = 0;
    private const int SetReason = 2;
    private const int Constructor = Static;

    public static bool HasReason(int classId) => classId is ClassId.CardException or ClassId.CardRuntimeException or ClassId.IsoException
        or (>= ClassId.PinException and <= ClassId.UserException) or ClassId.CryptoException;

    public override long Invoke(int classId, int member)
    {
        if (member == ObjectEquals)
        {
            return Boolean(This == Word(1));
        }

        if (member == GetReason)
        {
            return Machine.Runtime.GetReason(This);
        }

        // UserException has a constructor without a reason before the usual two members.
        int usual = classId == ClassId.UserException ? member - 1 : member;
        if (member == SetReason || (usual == Constructor && HasReason(classId)))
        {
            Machine.Runtime.SetReason(This, Short(1));
        }
        else if (usual > Constructor)
        {
            Machine.Interpreter.Throw(Machine.Runtime.Exception(classId, Short(0)));
        }

        return Nothing;
    }
}
