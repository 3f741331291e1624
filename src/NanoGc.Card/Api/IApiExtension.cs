using NanoGc.Card.Loading;

namespace NanoGc.Card.Api;

/// <summary>API classes from another assembly, which a board then need not carry. They may replace the card's own.</summary>
internal interface IApiExtension
{
    /// <summary>How many class tokens it needs in a slot of <see cref="ApiPackages"/>; 0 if it adds none there.</summary>
    int ClassCount(int slot);

    /// <summary>The class with this id, or null to leave it to the card. A replacement keeps the fields of the class that it replaces.</summary>
    CardClass? Define(int classId, ClassTable classes);

    /// <summary>What runs the methods of a class that it defined. It is asked once for each class on each powered card.</summary>
    ApiGroup GroupOf(int classId, JavaCardMachine machine);
}
