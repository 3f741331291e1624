using System.Text.Json;
using NanoGc.Host;

namespace NanoGc.Cli.Image;

/// <summary>Writes an image's live objects as JSON. They are a flat list that refers by id, since a heap has sharing and cycles.</summary>
internal sealed partial class ImageExport(OpenedImage image, Utf8JsonWriter json)
{
    private readonly Heap _heap = image.Heap;
    private readonly Utf8JsonWriter _json = json;

    public void Write()
    {
        _json.WriteStartObject();
        _json.WriteNumber("version", image.Version);
        _json.WriteString("collector", CollectorNames.Of(image.Options.Collector));
        _json.WriteNumber("arenaBytes", image.Options.ArenaBytes);
        WriteSchema();
        WriteIds("roots", Enumerable.Range(0, Heap.RootCount).Select(_heap.GetRoot));
        _json.WriteStartArray("objects");
        foreach (Ref item in image.Objects)
        {
            _json.WriteStartObject();
            _json.WriteNumber("id", IdOf(item));
            WriteFields(item);
            WriteIds("refs", Enumerable.Range(0, _heap.RefCount(item)).Select(slot => _heap.GetRef(item, slot)));
            _json.WriteString("bytes", Convert.ToHexString(image.BytesOf(item)));
            _json.WriteEndObject();
        }

        _json.WriteEndArray();
        _json.WriteEndObject();
    }

    /// <summary>Adds what the image's schema says of the whole heap, if it has one.</summary>
    partial void WriteSchema();

    /// <summary>Adds an object's class and fields, if the schema knows them.</summary>
    partial void WriteFields(Ref item);

    private int IdOf(Ref item) => image.IdOf(item);

    private void WriteIds(string name, IEnumerable<Ref> targets)
    {
        _json.WritePropertyName(name);
        _json.WriteRawValue($"[{string.Join(", ", targets.Select(target => target == Ref.Null ? "null" : $"{IdOf(target)}"))}]");
    }
}
