using NanoGc.Card.Api;
using NanoGc.Card.Memory;

namespace NanoGc.Card.Loading;

/// <summary>A linked class or interface, of the API or of a loaded package.</summary>
internal sealed class CardClass(int id, CardClass? super)
{
    /// <summary>Set in the token of a virtual method that only its own package sees.</summary>
    public const int PackageVisible = 0x80;

    /// <summary>Its package's slot, then its index in the package. An API class's index is its token.</summary>
    public readonly int Id = id;

    public readonly CardClass? Super = super;

    /// <summary>For an API class, each static method's argument words; -1 for one that the card lacks.</summary>
    public sbyte[]? StaticArguments;

    public sbyte[]? VirtualArguments;

    /// <summary>For an API class, what runs its methods; null until the first call.</summary>
    public ApiGroup? Group;

    /// <summary>What defined an API class, unless the card did.</summary>
    public IApiExtension? Extension { get; set; }

    public bool IsInterface { get; set; }

    /// <summary>An instance's reference slots, inherited ones first.</summary>
    public int References { get; set; } = super == null ? 0 : super.References;

    /// <summary>An instance's bytes: the header, then the inherited fields, then its own.</summary>
    public int Bytes { get; set; } = super == null ? Layout.Header : super.Bytes;

    /// <summary>The token of the first reference field that the class itself declares.</summary>
    public int FirstReferenceToken { get; set; }

    /// <summary>The interfaces that it names, with all that those extend.</summary>
    public CardClass[]? Interfaces { get; set; }

    /// <summary>For each interface, the virtual token that implements each of its methods.</summary>
    public byte[][]? InterfaceTokens { get; set; }

    /// <summary>The public and protected virtual methods by token, inherited ones included.</summary>
    public int[]? Methods { get; set; }

    public int[]? PackageMethods { get; set; }

    /// <summary>CAP 2.3: each token's number in the superclass, where the two number their methods differently.</summary>
    public byte[]? SuperTokens { get; set; }

    public bool IsShareable => Implements(ClassId.Shareable);

    public bool IsA(CardClass other) => other.Id == ClassId.Object || Implements(other.Id);

    /// <summary>The method that a virtual call on an instance of this class runs, or none.</summary>
    public int FindMethod(CardClass declared, int token)
    {
        if (token >= PackageVisible)
        {
            return Id >> 8 == declared.Id >> 8 ? At(PackageMethods, token - PackageVisible) : Super!.FindMethod(declared, token);
        }

        int own = OwnToken(declared, token);
        return own >= 0 ? At(Methods, own) : Super!.FindMethod(declared, token);
    }

    public int FindInterfaceMethod(CardClass wanted, int token)
    {
        for (CardClass? type = this; type != null; type = type.Super)
        {
            for (int i = 0; type.InterfaceTokens != null && i < type.InterfaceTokens.Length; i++)
            {
                if (type.Interfaces![i] == wanted && token < type.InterfaceTokens[i].Length)
                {
                    return FindMethod(type, type.InterfaceTokens[i][token]);
                }
            }
        }

        return MethodHandle.None;
    }

    public static int At(int[]? methods, int token) => methods != null && token < methods.Length ? methods[token] : MethodHandle.None;

    private bool Implements(int id)
    {
        for (CardClass? type = this; type != null; type = type.Super)
        {
            if (type.Id == id)
            {
                return true;
            }

            CardClass[]? interfaces = type.Interfaces;
            for (int i = 0; interfaces != null && i < interfaces.Length; i++)
            {
                if (interfaces[i].Id == id)
                {
                    return true;
                }
            }
        }

        return false;
    }

    // -1 for a method that the superclass gained after this class was converted.
    private int OwnToken(CardClass declared, int token)
    {
        if (this == declared)
        {
            return token;
        }

        int inherited = Super!.OwnToken(declared, token);
        if (SuperTokens == null || inherited < 0)
        {
            return inherited;
        }

        int own = SuperTokens.Length - 1;
        while (own >= 0 && SuperTokens[own] != inherited)
        {
            own--;
        }

        return own;
    }
}
