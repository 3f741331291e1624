using System.Text;
using NanoGc.Board;
using NanoGc.Devices.Profiles;
using NanoGc.Host;
using NanoGc.Tests.Support;

namespace NanoGc.Tests.Devices;

public class ProfileTests
{
    private static BoardProfile Load(string json)
    {
        using var scratch = new Scratch();
        return Boards.Load(scratch.Write("mine.json", json));
    }

    [Fact]
    public void Every_file_of_the_boards_folder_is_built_in_and_sound()
    {
        string[] files = Directory.GetFiles(Repository.PathOf("boards"), "*.json");
        Assert.Equal(files.Select(Path.GetFileNameWithoutExtension).Order(StringComparer.Ordinal), Boards.Names);
        Assert.All(files, file => Assert.Equivalent(Boards.Load(file), Boards.Load(Path.GetFileNameWithoutExtension(file).ToUpperInvariant())));
    }

    [Theory]
    [InlineData("esp32-devkitc", new[] { 0, 1, 2, 3, 5, 6, 7, 8, 9, 10, 11, 12, 15, 34, 35, 36, 37, 38, 39 })]
    [InlineData("esp32-wrover", new[] { 0, 1, 2, 3, 5, 6, 7, 8, 9, 10, 11, 12, 15, 16, 17, 34, 35, 36, 37, 38, 39 })]
    [InlineData("esp32-s3-devkitc-1", new[] { 0, 3, 19, 20, 26, 27, 28, 29, 30, 31, 32, 33, 34, 35, 36, 37, 38, 43, 44, 45, 46, 48 })]
    [InlineData("esp32-c3-devkitm-1", new[] { 2, 8, 9, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21 })]
    public void No_output_goes_on_an_unsafe_pin(string board, int[] unsafePins) => Assert.All(unsafePins, pin =>
        Assert.Contains($"cannot be GPIO {pin}: it ", Assert.Throws<InputException>(() => Boards.Load(board, new Setting("pins.slice", $"{pin}", "test"))).Message));

    [Fact]
    public void A_users_profile_changes_only_what_it_names()
    {
        BoardProfile profile = Load("""{ "Extends": "ESP32-WROVER", "store": "FRAM", "pins": { "mark": null, "slice": "GPIO14" }, "fram": { "miso": 34 }, }""");
        Assert.Equal(("mine", "ESP32_PSRAM_REV0", 32768, BoardStore.Fram), (profile.Name, profile.Target, profile.ArenaBytes, profile.Store));
        Assert.Equal((14, BoardProfile.NoPin, 27, 34, 200_000), (profile.SlicePin, profile.MarkPin, profile.SweepPin, profile.FramMisoPin, profile.CommitMicroseconds));
    }

    [Theory]
    [InlineData("""  "pins": { "slice": 6 }  """, "pins.slice cannot be GPIO 6: it is wired to the flash chip. The safe pins are 4, 13, 14, 16")]
    [InlineData("""  "pins": { "slice": 20 }  """, "no such pin")]
    [InlineData("""  "pins": { "slice": 4 }  """, "GPIO 4 is both pins.slice and pins.task")]
    [InlineData("""  "serial": { "rx": 19 }  """, "GPIO 19 is both fram.miso and serial.rx")]
    [InlineData("""  "pins": { "slice": -1 }  """, "'-1' is not a GPIO number")]
    [InlineData("""  "pins": { "slize": 14 }  """, "no setting 'pins.slize'")]
    [InlineData("""  "arena": "64k"  """, "of the board's managed heap, which has 79 KiB; the largest that fits is 34k")]
    [InlineData("""  "arena": "128k", "hardware": { "managedHeap": "2M" }  """, "of the internal drive")]
    [InlineData("""  "store": "fram", "fram": { "size": "8k" }  """, "of the FRAM chip")]
    [InlineData("""  "fram": { "size": 8000 }  """, "power of two")]
    [InlineData("""  "mode": "card", "arena": "1k"  """, "a card needs an arena of 2 KiB")]
    [InlineData("""  "mode": "card", "arena": "3k", "collector": "cheney"  """, "a card needs an arena of 4 KiB")]
    [InlineData("""  "arena": 100  """, "an arena is from 1 KiB")]
    [InlineData("""  "budget": "100ms"  """, "leaves the task no time")]
    [InlineData("""  "reserve": "64k"  """, "must be less than the arena")]
    [InlineData("""  "period": "9999s"  """, "not between")]
    [InlineData("""  "collector": "3"  """, "not one of mark-sweep, copying, cheney, ben-ari, generational")]
    [InlineData("""  "target": "--masserase"  """, "not a target's name")]
    [InlineData("""  "arena": "8k", "ARENA": "4k"  """, "set twice")]
    [InlineData("""  "arena": [1]  """, "must be text")]
    [InlineData("""  "arena": 8k  """, "not valid JSON")]
    [InlineData("""  "arena": "\ud800"  """, "half of a character")]
    [InlineData("""  "a": { "a": { "a": { "a": { "a": 1 } } } }  """, "not valid JSON")]
    [InlineData("""  "hardware": { "gpio": "9-3" }  """, "not a range")]
    public void A_faulty_profile_is_refused_at_its_line(string line, string reason)
    {
        string message = Assert.Throws<InputException>(() => Load($"{{ \"extends\": \"esp32-devkitc\",\n{line}\n}}")).Message;
        Assert.Contains("mine.json, line 2: ", message);
        Assert.Contains(reason, message);
    }

    [Theory]
    [InlineData("", "a profile is a JSON object")]
    [InlineData("{}", "target is not set")]
    [InlineData("""{ "extends": "mine.json" }""", "in a circle")]
    [InlineData("""{ "extends": "uno" }""", "line 1: there is no board 'uno'")]
    [InlineData("""{ "extends": "esp32-c3-devkitm-1", "store": "fram" }""", "the FRAM store needs it")]
    [InlineData("""{ "extends": "esp32-c3-devkitm-1-fram", "mode": "card" }""", "serial.tx is not set, and card mode needs it")]
    [InlineData("""{ "extends": "esp32-c3-devkitm-1", "mode": "card" }""", "in card mode, which has 54,472 bytes; no arena fits")]
    public void An_incomplete_profile_is_refused(string json, string reason) => Assert.Contains(reason, Assert.Throws<InputException>(() => Load(json)).Message);

    [Theory]
    [InlineData("{ \"extends\": \"esp32-devkitc\", \"mode\": \"card\" }", 6)]
    [InlineData("{ \"extends\": \"esp32-devkitc\", \"mode\": \"card\", \"arena\": \"8k\" }", 8)]
    [InlineData("{ \"extends\": \"esp32-wrover\", \"mode\": \"card\" }", 32)]
    [InlineData("{ \"extends\": \"esp32-devkitc\", \"cardArena\": \"4k\" }", 16)]
    public void A_card_takes_its_own_arena_unless_another_is_given_later(string json, int kibibytes) => Assert.Equal(kibibytes * 1024, Load(json).ArenaBytes);

    [Fact]
    public void The_first_guide_gives_each_boards_largest_arena()
    {
        string[] guide = File.ReadAllLines(Repository.PathOf("docs/start.md"));
        Assert.All(Boards.Names.Where(name => !name.EndsWith("-fram", StringComparison.Ordinal)), name => Assert.EndsWith(
            $"| {Largest(name, "store", "flash")} | {Largest(Boards.Names.Contains($"{name}-fram") ? $"{name}-fram" : name, "store", "fram")} | {Largest(name, "mode", "card")} |",
            guide.Single(line => line.StartsWith($"| {name} |", StringComparison.Ordinal))));

        static string Largest(string board, string key, string value)
        {
            int fitting = Enumerable.Range(2, 130).Count(size => Record.Exception(() => Boards.Load(board, new Setting(key, value, "test"), new Setting("arena", $"{size}k", "test"))) is null);
            return fitting == 0 ? "none" : $"{fitting + 1} KiB";
        }
    }

    [Fact]
    public void A_profile_saved_by_Notepad_reads_the_same()
    {
        using var scratch = new Scratch();
        string text = File.ReadAllText(Repository.PathOf("boards/esp32-devkitc.json")).ReplaceLineEndings("\r\n");
        string path = scratch.Write("esp32-devkitc.json", [.. Encoding.Unicode.GetPreamble(), .. Encoding.Unicode.GetBytes(text)]);
        Assert.Equivalent(Boards.Load("esp32-devkitc"), Boards.Load(path));
    }
}
