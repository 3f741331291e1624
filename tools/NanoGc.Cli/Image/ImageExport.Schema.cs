using System.Text.Json;
using System.Text.Json.Serialization;
using NanoGc.Objects.Schema;
using NanoGc.Objects.Upgrade;
using NanoGc.Persistence;
using NanoGc.Simulation.Images;

namespace NanoGc.Cli.Image;

// The classes and fields of an image that has a schema.
internal sealed partial class ImageExport
{
    private static readonly JsonSerializerOptions ValueFormat = new() { NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals };

    private readonly Dictionary<int, ImageObject> _typed = [];

    private static IEnumerable<object?> MembersOf(ImageObject item) => item.Fields.Select(item.Read).Concat(Enumerable.Range(0, item.Length).Select(index => item[index]));

    partial void WriteSchema()
    {
        try
        {
            if (RootDirectory.IsIn(_heap))
            {
                ImageObject roots = new TypedImage(_heap).Roots;
                FindTypes(roots);
                WriteNamed("namedRoots", roots);
            }
        }
        catch (StoreException error)
        {
            throw StoredImage.Refusal(image.Name, error);
        }
    }

    /// <summary>An untagged object's class is known only from the way to it.</summary>
    private void FindTypes(ImageObject roots)
    {
        for (var waiting = new Stack<ImageObject>([roots]); waiting.TryPop(out ImageObject? holder);)
        {
            foreach (ImageObject item in MembersOf(holder).OfType<ImageObject>().Where(item => _typed.TryAdd(IdOf(item.Reference), item)))
            {
                waiting.Push(item);
            }
        }
    }

    partial void WriteFields(Ref item)
    {
        if (!_typed.TryGetValue(IdOf(item), out ImageObject? typed))
        {
            return;
        }

        _json.WriteString("class", typed.TypeName);
        if ((typed.Class is null ? MembersOf(typed) : StoredCollections.ItemsOf(typed)) is not { } items)
        {
            WriteNamed("fields", typed);
            return;
        }

        _json.WriteStartArray("items");
        foreach (object? value in items)
        {
            WriteValue(value);
        }

        _json.WriteEndArray();
    }

    private void WriteNamed(string name, ImageObject holder)
    {
        _json.WriteStartObject(name);
        StoredField[] fields = holder.Fields;
        foreach (StoredField field in fields)
        {
            bool isHidden = fields.Last(other => other.Name == field.Name) != field;
            _json.WritePropertyName(isHidden ? Names.Of(field) : field.Name);
            WriteValue(holder.Read(field));
        }

        _json.WriteEndObject();
    }

    private void WriteValue(object? value)
    {
        switch (value)
        {
            case ImageObject item:
                _json.WriteStartObject();
                _json.WriteNumber("ref", IdOf(item.Reference));
                _json.WriteEndObject();
                break;
            case KeyValuePair<object?, object?> entry:
                _json.WriteStartObject();
                _json.WritePropertyName("key");
                WriteValue(entry.Key);
                _json.WritePropertyName("value");
                WriteValue(entry.Value);
                _json.WriteEndObject();
                break;
            default:
                JsonSerializer.Serialize(_json, value, ValueFormat);
                break;
        }
    }
}
