using NanoGc.Weaving.Analysis;
using NanoGc.Weaving.Emission;
using NanoGc.Weaving.Model;

namespace NanoGc.Weaving.Lowering;

/// <summary>All that is known of an assembly by the time its methods are lowered.</summary>
internal sealed record Context(
    ModuleDefinition Module, ArenaTypes Types, Support Support, DeclarationChecks Checks, Places Places, Shapes Shapes, Signatures Signatures, Registry Registry, Report Report);

/// <summary>The operand of a read or a write, whose argument is an address.</summary>
/// <param name="Type">What is there.</param>
/// <param name="Displacement">Added to the address.</param>
/// <param name="MayBeLarge">Whether the object may have a large header, and so be half moved.</param>
internal sealed record Access(StoredType Type, int Displacement, bool MayBeLarge);

/// <summary>The operand of a load or a store in a table, whose argument is an index.</summary>
/// <param name="Table">The field that holds it.</param>
/// <param name="Displacement">Added to the index.</param>
internal sealed record Entry(string Table, int Displacement = 0)
{
    public const string Frames = "Frames.Table";
    public const string Handles = "Handles.Table";
}
