using System.Buffers.Binary;
using System.Xml;
using System.Xml.Linq;
using Mono.Cecil;
using NanoGc.Host;

namespace NanoGc.Translator;

/// <summary>What the metadata processor made of an assembly: the .pe that nanoCLR loads, and the .pdbx that numbers its members.</summary>
internal sealed class PeImage
{
    private const int ChecksumOffset = 20;
    private const int SizeOffset = 100;

    public PeImage(ModuleDefinition module, string pePath)
    {
        byte[] pe = TextFile.ReadBytes(pePath);
        int size = pe.Length > SizeOffset + 4 && pe.AsSpan().StartsWith("NFMRK1"u8) ? BinaryPrimitives.ReadInt32LittleEndian(pe.AsSpan(SizeOffset)) : 0;
        if (size <= 0 || size > pe.Length)
        {
            throw new InputException($"{pePath}: not a whole version 1 .pe");
        }

        NativeChecksum = BinaryPrimitives.ReadUInt32LittleEndian(pe.AsSpan(ChecksumOffset));
        Hash = pe.Take(size).Aggregate(0xCBF29CE484222325, (hash, next) => (hash ^ next) * 0x100000001B3);

        string pdbxPath = Path.ChangeExtension(pePath, ".pdbx");
        Dictionary<uint, int> indexes = ReadIndexes(pdbxPath);
        Numbering = new Numbering(module, member => indexes.TryGetValue(member.MetadataToken.ToUInt32(), out int index)
            ? index
            : throw new InputException($"{pdbxPath} does not list {member.FullName}, so it was not made from this assembly"));
    }

    /// <summary>FNV-1a of the whole file, which nanogc_binding.h compares with that of the loaded one.</summary>
    public ulong Hash { get; }

    public uint NativeChecksum { get; }

    public Numbering Numbering { get; }

    private static Dictionary<uint, int> ReadIndexes(string path)
    {
        try
        {
            return XDocument.Load(new MemoryStream(TextFile.ReadBytes(path))).Descendants("Token").ToDictionary(
                token => Convert.ToUInt32(token.Element("CLR")?.Value, 16),
                token => Convert.ToInt32(token.Element("nanoCLR")?.Value, 16) & 0xFFFF);
        }
        catch (Exception error) when (error is XmlException or FormatException or ArgumentException or OverflowException)
        {
            throw new InputException($"{path}: not a .pdbx: {error.Message}", error);
        }
    }
}
