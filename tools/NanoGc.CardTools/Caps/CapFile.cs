using System.IO.Compression;
using NanoGc.Card;
using NanoGc.Card.Loading;
using NanoGc.Host;

namespace NanoGc.CardTools.Caps;

/// <summary>A converted package: a CAP archive, or its components joined into a load file (.ijc).</summary>
internal sealed class CapFile
{
    public const int MaxFileBytes = 16 * 1024 * 1024;

    private const int PrefixBytes = 3;
    private const string LargeDebug = "Debug.capx";
    private const int MaxComponentBytes = PrefixBytes + ushort.MaxValue;

    private static readonly int[] LoadOrder =
    [
        Component.Header, Component.Directory, Component.Import, Component.Applet, Component.Class, Component.Method,
        Component.StaticField, Component.Export, Component.ConstantPool, Component.RefLocation,
    ];

    private readonly Dictionary<int, byte[]> _components = [];

    public CapFile(string path, byte[] bytes)
    {
        Path = path;
        try
        {
            if (bytes is [Component.Header, _, _, 0xDE, 0xCA, ..])
            {
                ReadLoadFile(bytes);
            }
            else
            {
                ReadArchive(bytes);
            }

            Header = new CapHeader(Reader(Component.Header) ?? throw Refusal("it has no Header.cap, so it is not a CAP file; a jar of classes must be converted first"));
            Applets = AppletClass.ReadAll(Reader(Component.Applet));
            Imports = Reader(Component.Import) is { } imports ? PackageName.ReadImports(imports) : [];
        }
        catch (CardFault fault)
        {
            throw Refusal(fault.Message);
        }
    }

    public string Path { get; }

    public CapHeader Header { get; }

    public byte[] Aid => Header.Package.Aid;

    public IReadOnlyList<AppletClass> Applets { get; }

    public IReadOnlyList<PackageName> Imports { get; }

    /// <summary>What LOAD commands carry: the components that a card needs, in the specification's order.</summary>
    public byte[] LoadFile => [.. LoadOrder.Where(_components.ContainsKey).SelectMany(tag => (byte[])[(byte)tag, (byte)(_components[tag].Length >> 8), (byte)_components[tag].Length, .. _components[tag]])];

    public static CapFile Read(string path) => new(path, TextFile.ReadBytes(path, MaxFileBytes));

    /// <summary>A component without its tag and size.</summary>
    public byte[]? Contents(int tag) => _components.GetValueOrDefault(tag);

    public FieldReader? Reader(int tag) => Contents(tag) is { } contents ? FieldReader.OfComponent(contents, tag) : null;

    public InputException Refusal(string cause) => new($"{Path}: {cause}");

    private void ReadLoadFile(byte[] bytes)
    {
        for (var reader = new FieldReader(bytes, "the load file"); reader.Remaining > 0;)
        {
            Add(reader.U1(), reader.Take(reader.U2()));
        }
    }

    private void ReadArchive(byte[] bytes)
    {
        try
        {
            using var archive = new ZipArchive(new MemoryStream(bytes));
            foreach (ZipArchiveEntry entry in archive.Entries)
            {
                string name = entry.FullName[(entry.FullName.LastIndexOfAny(['/', '\\']) + 1)..];
                int tag = name.Equals(LargeDebug, StringComparison.OrdinalIgnoreCase) ? Component.Debug : Enumerable.Range(Component.Header, Component.Debug)
                    .FirstOrDefault(tag => name.Equals(Component.NameOf(tag) + ".cap", StringComparison.OrdinalIgnoreCase));
                if (tag != 0)
                {
                    ReadEntry(entry, tag);
                }
            }
        }
        catch (Exception error) when (error is InvalidDataException or IOException or NotSupportedException or ArgumentException)
        {
            throw Refusal(bytes is [(byte)'P', (byte)'K', ..] ? $"the CAP archive is damaged: {error.Message}" : "it is not a CAP file, which is a zip archive");
        }
    }

    private void ReadEntry(ZipArchiveEntry entry, int tag)
    {
        // The stated length is not trusted: no more is inflated than a component can hold. Debug alone can outgrow its size field.
        byte[] bytes = new byte[tag == Component.Debug ? Math.Clamp(entry.Length, 0, MaxFileBytes) : MaxComponentBytes + 1];
        using Stream stream = entry.Open();
        int length = stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        if (length < PrefixBytes || bytes[0] != tag || (tag != Component.Debug && Bytes.U16(bytes, 1) != length - PrefixBytes) || length == MaxFileBytes)
        {
            // The card needs neither of these, and a large package overflows their sizes.
            if (tag is Component.Descriptor or Component.Debug)
            {
                return;
            }

            throw Refusal($"the {Component.NameOf(tag)} component's tag or size does not match its file");
        }

        Add(tag, System.IO.Hashing.Crc32.HashToUInt32(bytes.AsSpan(0, length)) == entry.Crc32
            ? bytes[PrefixBytes..length]
            : throw Refusal($"the CAP archive is damaged: the checksum of its {Component.NameOf(tag)} component is wrong"));
    }

    private void Add(int tag, byte[] contents)
    {
        if (!_components.TryAdd(tag, contents))
        {
            throw Refusal($"it has two {Component.NameOf(tag)} components; a CAP file holds one package");
        }
    }
}
