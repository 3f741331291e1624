using System.IO.Compression;
using System.Text;

namespace NanoGc.Tests.Captures;

/// <summary>Builds captures for tests.</summary>
internal static class Made
{
    /// <summary>A dump whose identifiers are the wires' first two letters.</summary>
    public static string Vcd(string changes, string wires = "slice", string timescale = "1 us") =>
        $"$timescale {timescale} $end\n{string.Concat(wires.Split(' ').Select(name => $"$var wire 1 {name[..2]} {name} $end\n"))}$enddefinitions $end\n{changes}\n";

    public static byte[] Session(string device, params (string Name, byte[] Bytes)[] chunks) =>
        Zip([("version", "2"u8.ToArray()), ("metadata", Encoding.UTF8.GetBytes($"[global]\n[device 1]\n{device}\n")), .. chunks]);

    public static byte[] DSView(string header, params (string Name, byte[] Bytes)[] blocks) =>
        Zip([("header", Encoding.UTF8.GetBytes($"[version]\nversion = 3\n[header]\n{header}\n")), .. blocks]);

    public static byte[] Zip(params (string Name, byte[] Bytes)[] entries)
    {
        var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach ((string name, byte[] content) in entries)
            {
                using Stream entry = zip.CreateEntry(name, CompressionLevel.NoCompression).Open();
                entry.Write(content);
            }
        }

        return bytes.ToArray();
    }

    public static byte[] Saleae(params object[] fields) =>
    [
        .. "<SALEAE>"u8,
        .. fields.SelectMany(field => field switch
        {
            int number => BitConverter.GetBytes(number),
            long number => BitConverter.GetBytes(number),
            _ => BitConverter.GetBytes((double)field),
        }),
    ];
}
