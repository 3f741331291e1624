using System.Text.Json.Nodes;
using NanoGc.Objects.Schema;
using NanoGc.Persistence;
using NanoGc.Testing;
using NanoGc.Tests.Support;

namespace NanoGc.Tests.Objects;

public class ExportTests
{
    private static ToolResult Export(SimulatedFram chip)
    {
        using var scratch = new Scratch();
        return Tool.Run("image", "export", scratch.Write("chip.bin", chip.Medium));
    }

    private static JsonNode Follow(JsonNode export, JsonNode reference) => export["objects"].AsArray().Single(item => (int)item["id"] == (int)reference["ref"]);

    [Fact]
    public void Objects_are_shown_by_class_and_field_and_collections_by_their_items()
    {
        JsonNode export = JsonNode.Parse(Export(StoredSchemaTests.FirstVersion()).Out);
        JsonNode roots = export["namedRoots"];
        JsonNode device = Follow(export, roots["Data.Main"]);
        JsonNode Held(string field) => Follow(export, device["fields"][field]);
        Assert.Equal((-5, "Ada", "Device", -3), ((int)roots["Data.Resets"], (string)roots["Data.Owner"], (string)device["class"], (int)device["fields"]["Boots"]));
        Assert.Equal(["int[]", "ArenaDictionary<string, string>", "ArenaQueue<Entry>"], new[] { "Limits", "Settings", "Unsent" }.Select(field => (string)Held(field)["class"]));
        Assert.Equal("[-40,125]", Held("Limits")["items"].ToJsonString());
        Assert.Equal([("näme", "温度"), ("none", null)], Held("Settings")["items"].AsArray().Select(entry => ((string)entry["key"], (string)entry["value"])));
        Assert.Equal(Enumerable.Range(0, 34).Select(number => -number), Held("Counts")["items"].AsArray().GetValues<int>());

        JsonNode[] unsent = [.. Held("Unsent")["items"].AsArray().Select(item => Follow(export, item))];
        Assert.Equal(["Reading", "Note"], unsent.Select(item => (string)item["class"]));
        Assert.Equal($$"""{"Time":"2030-01-02T00:00:00","Previous":{"ref":{{unsent[1]["id"]}}},"Value":21.5,"Unit":2,"Raw":-300}""", unsent[0]["fields"].ToJsonString());
    }

    [Fact]
    public void Values_that_JSON_lacks_and_hidden_fields_are_shown()
    {
        SimulatedFram chip = Firmware.NewChip();
        using var firmware = new Firmware(
            """
            [InArena] class Base { public int X = 1; }
            [InArena] class Box : Base { public new double X = double.NaN; public ulong Large = ulong.MaxValue; public string Odd = "😀\ud800"; public char Half = '\ud800'; }
            static class Data { [Root] public static Base Main; }
            """,
            "Main = new Box();");
        firmware.Run(chip);
        JsonNode export = JsonNode.Parse(Export(chip).Out);
        JsonNode fields = Follow(export, export["namedRoots"]["Data.Main"])["fields"];
        Assert.Equal((1, "NaN", ulong.MaxValue, "😀\ufffd"), ((int)fields["Base.X"], (string)fields["X"], (ulong)fields["Large"], (string)fields["Odd"]));
    }

    [Fact]
    public void A_damaged_schema_is_shown_or_named_and_never_crashes_the_command()
    {
        HashSet<int> statuses = [];
        var random = new Random(1);
        for (int trial = 0; trial < Depth.Times(30); trial++)
        {
            SimulatedFram chip = StoredSchemaTests.FirstVersion();
            PersistentHeap heap = PersistentHeap.Open(new ByteStore(chip), Firmware.SmallHeap);
            Ref schema = heap.GetRef(RootDirectory.Find(heap), 0);
            heap.SetByte(schema, random.Next(heap.ByteCount(schema)), random.Next(20));
            heap.Commit();
            ToolResult result = Export(chip);
            Assert.True(result.Status == 0 || result.Error.Contains("image"), result.Error);
            statuses.Add(result.Status);
        }

        Assert.Equal([0, 2], statuses.Order());
    }
}
