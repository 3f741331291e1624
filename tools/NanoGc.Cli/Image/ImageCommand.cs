using System.CommandLine;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Unicode;
using NanoGc.Cli.Common;
using NanoGc.Host;
using NanoGc.Persistence;
using NanoGc.Rescue;
using NanoGc.Simulation;
using NanoGc.Simulation.Images;

namespace NanoGc.Cli.Image;

internal sealed class ImageCommand : ISubcommand
{
    private readonly Argument<string[]> _images = new("IMAGE")
    {
        Description = "An --image file, the bytes of an FRAM chip, a drive's files or their folder, or a log of a board's dump. It is not changed.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<string> _json = ResultFile.JsonOption("Write the figures.");
    private readonly Option<string> _output = new("--output") { Description = "The new image.", HelpName = "FILE", Required = true };
    private readonly Option<bool> _raw = new("--raw") { Description = "Write what the library itself keeps on a chip or a drive. A chip's bytes stay so without it." };
    private readonly Option<int?> _arena = QuantityOptions.Size("--arena", "The new arena, 1k to 512k (default: the image's).");
    private readonly Option<CollectorKind?> _collector = QuantityOptions.Collector("The new collector (default: the image's).");
    private readonly Option<StoreKind?> _store = QuantityOptions.Store("The new store (default: the image's).");
    private readonly Option<int?> _oldArena = QuantityOptions.Size("--arena", "The arena that the image had, in case no header is left.");
    private readonly Option<CollectorKind?> _oldCollector = QuantityOptions.Collector("With --arena, the collector that it had (default mark-sweep).");

    public Command Create(Terminal terminal)
    {
        return new Command("image", "Look inside a stored heap, convert it or salvage it.")
        {
            With(Show, new("show", "Print an image's version, collector, size, live and free bytes, and largest free block.") { _images, _json }),
            With(Export, new("export", "Print an image's live objects as JSON.") { _images }),
            With(Convert, new("convert", "Copy an image's live objects to another arena size, collector or store.") { _images, _output, _arena, _collector, _store, _raw }),
            With(Rescue, new("salvage", "Copy the newest whole commit out of a damaged image, and say what is lost.") { _images, _output, _oldArena, _oldCollector, _raw }),
        };

        Command With(Action<ImageReader, ParseResult, Terminal> action, Command command)
        {
            command.SetAction(parsed => action(new ImageReader(parsed.GetRequiredValue(_images)), parsed, terminal));
            return command;
        }
    }

    private static OpenedImage Open(ImageReader reader) => new(reader.Read(), reader.Name);

    private static void Export(ImageReader reader, ParseResult parsed, Terminal terminal)
    {
        // Nothing is printed unless all of it can be.
        using var buffer = new MemoryStream();
        using (var json = new Utf8JsonWriter(buffer, new JsonWriterOptions { Indented = true, NewLine = "\n", Encoder = JavaScriptEncoder.Create(UnicodeRanges.All) }))
        {
            new ImageExport(Open(reader), json).Write();
        }

        buffer.WriteByte((byte)'\n');
        buffer.WriteTo(terminal.RawOut);
    }

    private void Show(ImageReader reader, ParseResult parsed, Terminal terminal)
    {
        string? json = parsed.GetValue(_json);
        ResultFile.CheckTargets(reader.Paths, json);
        var summary = new ImageSummary(Open(reader));
        summary.Write(terminal.Out);
        if (json is not null)
        {
            ResultFile.WriteJson(json, summary);
        }
    }

    private void Convert(ImageReader reader, ParseResult parsed, Terminal terminal)
    {
        string output = OutputOf(reader, parsed);
        int? arenaBytes = SimulatedStorage.CheckedArena(parsed.GetValue(_arena));
        OpenedImage image = Open(reader);
        var options = new HeapOptions { ArenaBytes = arenaBytes ?? image.Options.ArenaBytes, Collector = parsed.GetValue(_collector) ?? image.Options.Collector };
        terminal.Error.WriteLine(ImageOutput.Write(image, output, options, parsed.GetValue(_store) ?? image.Stored.Kind, parsed.GetValue(_raw)));
    }

    private void Rescue(ImageReader reader, ParseResult parsed, Terminal terminal)
    {
        string output = OutputOf(reader, parsed);
        HeapOptions? former = SimulatedStorage.CheckedArena(parsed.GetValue(_oldArena)) is { } arenaBytes
            ? new HeapOptions { ArenaBytes = arenaBytes, Collector = parsed.GetValue(_oldCollector) ?? CollectorKind.MarkSweep }
            : null;
        StoreException? refusal = null;
        foreach (StoredImage guess in reader.Guess())
        {
            Salvage salvage;
            try
            {
                salvage = Salvage.Find(guess.NewStore(), former);
                salvage.Restore();
            }
            catch (StoreException error)
            {
                refusal ??= error;
                continue;
            }

            var image = new OpenedImage(guess, reader.Name);
            terminal.Error.WriteLine(ImageOutput.Write(image, output, image.Options, guess.Kind, parsed.GetValue(_raw)));
            terminal.Out.WriteLine($"{salvage.Report}{(guess.Flaw is null ? "" : $" This is not certain: {guess.Flaw}.")}");
            return;
        }

        string advice = refusal?.Fault == StoreFault.Foreign && former is null ? " If it was an image, give the --arena and --collector that it had." : "";
        throw new InputException($"{reader.Name}: {refusal?.Message ?? "The file is empty, or too short to hold a commit."}{advice}");
    }

    private string OutputOf(ImageReader reader, ParseResult parsed)
    {
        string output = parsed.GetRequiredValue(_output);
        ResultFile.CheckTargets(reader.Paths, output);
        return output;
    }
}
