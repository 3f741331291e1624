using NanoGc.Card.Api;

namespace NanoGc.Card.Loading;

/// <summary>Every linked class by its id. API classes are made when first wanted, to spare a board's memory.</summary>
/// <param name="extensions">The first that defines a class supplies it. A null is passed over.</param>
internal sealed class ClassTable(params IApiExtension?[] extensions)
{
    /// <summary>The slots below this are the API's packages.</summary>
    public const int FirstLoadedSlot = 16;
    public const int Slots = FirstLoadedSlot + 32;

    private readonly CardClass?[]?[] _classes = new CardClass[Slots][];

    public CardClass Get(int id)
    {
        CardClass?[] package = _classes[id >> 8] ??= new CardClass[ApiClassCount(id >> 8)];
        return (id & 0xFF) < package.Length ? package[id & 0xFF] ??= Create(id) : throw Lacking();
    }

    /// <summary>How many classes an API package has on this card; 0 if the card lacks the package.</summary>
    public int ApiClassCount(int slot)
    {
        int count = ApiPackages.ClassCount(slot);
        foreach (IApiExtension? extension in extensions)
        {
            count = extension == null ? count : Bytes.Max(count, extension.ClassCount(slot));
        }

        return count;
    }

    public void SetPackage(int slot, CardClass[]? classes) => _classes[slot] = classes;

    private static CardFault Lacking() => new(StatusWord.Unknown, "the applet used an object that was made with an algorithm which this card lacks");

    private CardClass Create(int id)
    {
        foreach (IApiExtension? extension in extensions)
        {
            if (extension?.Define(id, this) is { } type)
            {
                type.Extension = extension;
                return type;
            }
        }

        // Extensions share the first slot, so an absent one's classes can lie below those of one that is here.
        return id >> 8 == 0 && id >= ApiPackages.ClassCount(0) ? throw Lacking() : ApiClasses.Create(id, this);
    }
}
