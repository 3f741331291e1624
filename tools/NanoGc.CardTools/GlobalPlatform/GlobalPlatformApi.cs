using NanoGc.Card;
using NanoGc.Card.Api;
using NanoGc.Card.Loading;

namespace NanoGc.CardTools.GlobalPlatform;

/// <summary>The classes of org.globalplatform, up to version 1.7, and the card's implementations of its interfaces.</summary>
internal sealed class GlobalPlatformApi : IApiExtension
{
    public const int Application = First;
    public const int Personalization = First + 8;

    // Objects store these ids.
    public const int ChannelObject = 0x040;
    public const int CvmObject = 0x041;
    public const int EntryObject = 0x042;

    private const int First = ApiPackages.GlobalPlatform << 8;
    private const int Cvm = First + 1;
    private const int SecureChannel = First + 2;
    private const int GPSystem = First + 3;
    private const int RegistryEntry = First + 4;
    private const int SecureChannelx = First + 6;
    private const int SecureChannelx2 = First + 11;
    private const int Count = 13;

    public int ClassCount(int slot) => slot switch
    {
        0 => EntryObject + 1,
        ApiPackages.GlobalPlatform => Count,
        _ => 0,
    };

    public CardClass? Define(int classId, ClassTable classes) => classId switch
    {
        GPSystem => ApiClasses.Define(classId, classes.Get(ClassId.Object), "10010003112--", "^"),
        ChannelObject => Implement(classId, classes, SecureChannel, "^2444411"),
        CvmObject => Implement(classId, classes, Cvm, "^11111511125"),
        EntryObject => Implement(classId, classes, RegistryEntry, "^-13122-2"),
        >= First and < First + Count => Interface(classId, classes),
        _ => null,
    };

    public ApiGroup GroupOf(int classId, JavaCardMachine machine) => classId switch
    {
        ChannelObject => new SecureChannelApi(machine),
        CvmObject => new CvmApi(machine),
        _ => new RegistryApi(machine),
    };

    private static CardClass Interface(int id, ClassTable classes)
    {
        CardClass type = ApiClasses.DefineEmpty(id, classes.Get(ClassId.Object), isInterface: true);
        type.Interfaces = id is SecureChannelx or SecureChannelx2 ? [classes.Get(ClassId.Shareable), classes.Get(SecureChannel)] : [classes.Get(ClassId.Shareable)];
        return type;
    }

    // Token 0 is equals, so each method's virtual token is one more than its interface's.
    private static CardClass Implement(int id, ClassTable classes, int implemented, string virtuals)
    {
        CardClass type = ApiClasses.Define(id, classes.Get(ClassId.Object), "", virtuals);
        type.Interfaces = [classes.Get(implemented), classes.Get(ClassId.Shareable)];
        type.InterfaceTokens = [[.. Enumerable.Range(1, virtuals.Length - 1).Select(token => (byte)token)], []];
        return type;
    }
}
