using NanoGc.Objects.Schema;
using NanoGc.Objects.Upgrade;
using NanoGc.Persistence;
using NanoGc.Testing;
using NanoGc.Tests.Support;

namespace NanoGc.Tests.Objects;

public class UpgradeTests
{
    private readonly SimulatedFram _chip = Firmware.NewChip();

    private static string Box(string fields, string more = "") => $"[InArena] class Box {{ {fields} }} {more} static class Data {{ [Root] public static Box Main; }}";

    private string Boot(string classes, string work = "", string show = "\"\"", string conversions = "")
    {
        using var firmware = new Firmware(classes, work, show, conversions);
        return firmware.Run(_chip);
    }

    private StoreException RefusalOf(string classes, string conversions = "")
    {
        using var firmware = new Firmware(classes, conversions: conversions);
        return firmware.Refusal(_chip);
    }

    [Fact]
    public void Fields_and_classes_are_added_removed_moved_renamed_and_widened_along_with_any_new_collector_and_size()
    {
        using Firmware first = Logger.First(), second = Logger.Second();
        foreach (CollectorKind from in Enum.GetValues<CollectorKind>())
        {
            foreach (CollectorKind to in Enum.GetValues<CollectorKind>())
            {
                SimulatedFram chip = Firmware.NewChip();
                var before = new HeapOptions { ArenaBytes = 6144, Collector = from };
                var after = new HeapOptions { ArenaBytes = from == to ? 6144 : 8192, Collector = to };
                Assert.Equal(Logger.Shown, first.Run(chip, before));
                Assert.Equal(Logger.SecondShown, second.Show(chip, after));
                Assert.Equal(Logger.SecondShown, second.Show(chip, before));
            }
        }
    }

    [Theory]
    [InlineData(1024, 1024, 0)]
    [InlineData(1024, 1024, 1)]
    [InlineData(1024, 1280, 0)]
    public void A_cut_at_any_byte_of_an_upgrade_leaves_the_old_image_or_the_new(int bytesBefore, int bytesAfter, int furtherBoots)
    {
        const string Show = "Main.Name + Main.Values[1] + Main.Next.Next.Count";
        using var first = new Firmware(
            Box("public int Count = -4; public string Name = \"box\"; public ArenaList<int> Values = [1, 2]; public Box Next;"), "Main = new Box(); Main.Next = Main;");
        using var second = new Firmware(Box("public Box Next; public ArenaList<long> Values; public byte Added; public string Name; public long Count;"), show: Show);
        var options = new HeapOptions { ArenaBytes = bytesAfter };
        int cuts = PowerCutTest.AtEveryByte(
            options,
            run: store => second.Show(store, options),
            check: store => Assert.Equal("box2-4", second.Show(store, options)),
            prepare: store => Enumerable.Range(0, 1 + furtherBoots).ToList().ForEach(_ => first.Run(store, new HeapOptions { ArenaBytes = bytesBefore })));
        Assert.True(cuts > bytesAfter);
    }

    [Fact]
    public void A_cut_at_any_byte_of_the_first_boot_leaves_nothing_or_the_commit()
    {
        using var firmware = new Firmware(Box("public int A, B;"), "Main ??= new Box(); Main.A++; Main.B--;", "Main == null ? \"0\" : (Main.A + Main.B).ToString()");
        var options = new HeapOptions { ArenaBytes = 1024 };
        PowerCutTest.AtEveryByte(options, store => firmware.Run(store, options), store => Assert.Equal("0", firmware.Show(store, options)));
    }

    [Fact]
    public void The_same_classes_boot_without_writing_and_classes_that_no_root_leads_to_need_no_upgrade()
    {
        const string Shapes = "[InArena] class Shape { public virtual int Sides => 0; } [InArena] class Square : Shape { public override int Sides => 4; }";
        Boot(Box("public Shape Shape = new Square();", Shapes), "Main = new Box();");
        byte[] schema = RootDirectory.ReadSchema(PersistentHeap.Snapshot(new ByteStore(_chip)));

        using var firmware = new Firmware("[InArena] class Unstored { } " + Box("public Shape Shape;", Shapes), show: "Main.Shape.Sides + \" \" + (new Unstored() != null)");
        Assert.Equal("4 True", firmware.Show(_chip));
        Assert.Equal(schema, RootDirectory.ReadSchema(PersistentHeap.Snapshot(new ByteStore(_chip))));
        byte[] image = [.. _chip.Medium];
        Assert.Equal("4 True", firmware.Show(_chip));
        Assert.Equal(image, _chip.Medium);
    }

    [Theory]
    [InlineData("long", "int", "long, which int")]
    [InlineData("int", "uint", "int, which uint")]
    [InlineData("int", "float", "int, which float")]
    [InlineData("long", "DateTime", "long, which DateTime")]
    [InlineData("Box", "string", "Box, which string")]
    [InlineData("DayOfWeek", "DateTimeKind", "DayOfWeek, which DateTimeKind")]
    [InlineData("double[]", "float[]", "double[], which float[]")]
    [InlineData("ArenaList<long>", "ArenaList<int>", "ArenaList<long>, which ArenaList<int>")]
    [InlineData("ArenaList<int>", "ArenaQueue<int>", "ArenaList<int>, which ArenaQueue<int>")]
    [InlineData("ArenaDictionary<int, Box>", "ArenaDictionary<double, Box>", "ArenaDictionary<int, Box>, which ArenaDictionary<double, Box>")]
    public void A_type_that_would_lose_or_misread_data_is_refused_by_the_fields_name(string stored, string present, string reason)
    {
        Boot(Box($"public {stored} Value;"), "Main = new Box();");
        StoreException refusal = RefusalOf(Box($"public {present} Value;"));
        Assert.Equal(StoreFault.Mismatch, refusal.Fault);
        Assert.Contains($"Box.Value is stored as {reason} would lose or misread", refusal.Message);
    }

    [Fact]
    public void Exactly_the_changes_that_keep_every_number_are_widenings()
    {
        (TypeKind Kind, object[] Values)[] numbers =
        [
            (TypeKind.SByte, [sbyte.MinValue, sbyte.MaxValue]), (TypeKind.Byte, [byte.MaxValue]), (TypeKind.Short, [short.MinValue, short.MaxValue]), (TypeKind.UShort, [ushort.MaxValue]),
            (TypeKind.Int, [int.MinValue, int.MaxValue]), (TypeKind.UInt, [uint.MaxValue]), (TypeKind.Long, [long.MinValue, long.MaxValue]), (TypeKind.ULong, [ulong.MaxValue]),
            (TypeKind.Float, [0.5f]), (TypeKind.Double, [0.1]),
        ];
        static string Digits(object number) => ((IFormattable)number).ToString("F30", null);
        foreach ((TypeKind from, object[] values) in numbers)
        {
            Assert.All(numbers, to => Assert.Equal(
                StoredValues.Widens(from, to.Kind), values.All(value => StoredValues.Encode(value, to.Kind) is { } bytes && Digits(StoredValues.Decode(bytes, to.Kind)) == Digits(value))));
        }
    }

    [Fact]
    public void An_object_whose_class_has_gone_is_refused_by_the_field_that_holds_its_collection()
    {
        const string Shape = "[InArena] class Shape { }";
        Boot(Box("public ArenaList<Shape> Shapes = new(); public Shape One;", Shape + "[InArena] class Circle : Shape { }"), "Main = new Box(); Main.Shapes.Add(Main.One = new Circle());");
        string later = Box("public ArenaList<Shape> Shapes; public Shape One;", Shape);
        Assert.Contains("Box.One holds a Circle", RefusalOf(later).Message);
        Assert.Contains("Box.Shapes holds a Circle", RefusalOf(later, "Conversion.Drop(\"Box.One\")").Message);
    }

    [Fact]
    public void An_array_that_two_fields_share_cannot_become_two_types()
    {
        Boot(Box("public int[] A, B;"), "Main = new Box(); Main.A = Main.B = new int[2];");
        Assert.Contains("Box.B shares an object with Box.A", RefusalOf(Box("public int[] A; public long[] B;")).Message);
        Assert.Equal("True", Boot(Box("public long[] A, B;"), show: "(Main.A == Main.B).ToString()"));
    }

    [Fact]
    public void A_conversion_fills_a_changed_or_new_field_once()
    {
        const string Conversions = """
            new("Box.Celsius", old => (int)old["Tenths"] / 10.0), new("Box.Id", old => "#µ😀" + old["Id"]), new("Box.Day", old => DayOfWeek.Friday),
            new("Box.Ends", old => new[] { ((StoredObject)old["Samples"])[0], 5 }), new("Box.Skipped", old => ((StoredObject)old["Next"])["Next"]),
            new("Data.Count", old => int.Parse((string)old["Count"])), Conversion.Drop("Box.Junk")
            """;
        const string Fields = "public double Celsius; public string Id; public DayOfWeek Day; public short[] Ends; public Box Skipped; public bool Junk;";
        const string Show = "Main.Celsius + \" \" + Main.Id + \" \" + (int)Main.Day + \" \" + Main.Ends[0] + Main.Ends[1] + \" \" + (Main.Skipped == Main) + \" \" + Main.Junk + \" \" + Count";
        Boot(
            Box("public int Tenths = 215, Id = 7; public long[] Samples = [-4]; public Box Next; public string Junk = \"x\";").Replace("Main;", "Main; [Root] public static string Count;"),
            "Main = new Box(); Main.Next = Main; Count = \"12\";");
        Assert.Equal("21.5 #µ😀7 5 -45 True False 12", Boot(Box(Fields).Replace("Main;", "Main; [Root] public static int Count;"), "", Show, Conversions));
        Assert.Equal("21.5 #µ😀7 5 -45 True False 12", Boot(Box("public int Extra; " + Fields).Replace("Main;", "Main; [Root] public static int Count;"), "", Show, Conversions));
    }

    [Fact]
    public void A_conversion_that_fails_changes_nothing()
    {
        Boot(Box("public long Value = 1L << 40;"), "Main = new Box();");
        Assert.Contains("Box.Value cannot hold the Int64 1099511627776", RefusalOf(Box("public int Value;"), "new(\"Box.Value\", old => old[\"Value\"])").Message);
        Assert.Contains("The stored Box has no field Valve", RefusalOf(Box("public int Value;"), "new(\"Box.Value\", old => old[\"Valve\"])").Message);
        Assert.Contains("Box.Celcius", Assert.Throws<ArgumentException>(() => Boot(Box("public int Celsius;"), conversions: "new(\"Box.Celcius\", old => 1)")).Message);
    }

    [Fact]
    public void A_former_name_is_used_once_even_where_another_field_takes_that_name()
    {
        const string Swapped = "[FormerName(\"B\")] public int A; [FormerName(\"A\")] public int B; [FormerName(\"C\")] public int D; public int C;";
        const string Show = "\"\" + Main.A + Main.B + Main.C + Main.D";
        Boot(Box("public int A = 1, B = 2, C = 3;"), "Main = new Box();");
        Assert.Equal("2143", Boot(Box(Swapped), "Main.C += 4;", Show));
        Assert.Equal("2143", Boot(Box("public byte Extra; " + Swapped), "", Show));
    }

    [Fact]
    public void A_hidden_field_stays_with_its_own_class()
    {
        Boot("[InArena] class Base { public int X; } [InArena] class Box : Base { } static class Data { [Root] public static Box Main; }", "Main = new Box { X = 5 };");
        Assert.Equal("5 0", Boot("[InArena] class Base { public int X; } [InArena] class Box : Base { public new int X; } static class Data { [Root] public static Box Main; }", "", "((Base)Main).X + \" \" + Main.X"));
    }

    [Fact]
    public void A_root_may_be_removed_but_not_while_another_appears()
    {
        Boot("static class Data { [Root] public static int Kept; [Root] public static string Old; [Root] public static long Gone; }", "Kept = 1; Old = \"x\"; Gone = 2;");
        Assert.Contains("Data.Old holds data", RefusalOf("static class Data { [Root] public static int Kept; [Root] public static string New; }").Message);
        Assert.Equal("1x", Boot("static class Data { [Root] public static int Kept; [Root] public static string Old; }", show: "Kept + Old"));
        Assert.Equal("1", Boot("static class Data { [Root] public static int Kept; [Root] public static string New; }", "", "Kept + New", "Conversion.Drop(\"Data.Old\")"));
    }

    [Fact]
    public void Older_firmware_opens_a_newer_image_only_if_nothing_is_lost()
    {
        string older = Box("public int A = 1;"), newer = Box("public int A, B;");
        Boot(older, "Main = new Box();");
        Boot(newer);
        Assert.Equal("1", Boot(older, show: "Main.A.ToString()"));

        Boot(newer, "Main.B = 2;");
        StoreException refusal = RefusalOf(older);
        Assert.Equal(StoreFault.Newer, refusal.Fault);
        Assert.Contains("Box.B holds data", refusal.Message);
        Assert.Equal("1", Boot(older, "", "Main.A.ToString()", "Conversion.Drop(\"Box.B\")"));
    }

    [Fact]
    public void Firmware_from_before_a_renaming_is_refused_on_a_device_that_never_ran_it()
    {
        Boot(Box("[FormerName(\"A\")] public int B = 1;"), "Main = new Box();");
        Assert.Contains("Box.B holds data", RefusalOf(Box("public int A;")).Message);
    }

    [Fact]
    public void Objects_that_outgrow_the_arena_are_refused_until_it_is_raised()
    {
        Boot(Box("public int[] Values = new int[600];"), "Main = new Box(); Main.Values[599] = -1;");
        using var firmware = new Firmware(Box("public long[] Values;"), show: "Main.Values[599].ToString()");
        Assert.Equal(StoreFault.TooSmall, firmware.Refusal(_chip).Fault);
        Assert.Equal("-1", firmware.Show(_chip, new HeapOptions { ArenaBytes = 8192 }));
    }

    [Fact]
    public void An_untyped_image_gains_classes_unless_it_uses_the_last_root()
    {
        using var firmware = new Firmware(Box(""), "Main = new Box();", "heap.ByteCount(heap.GetRoot(0)).ToString()");
        PersistentHeap heap = PersistentHeap.Format(new ByteStore(_chip), Firmware.SmallHeap);
        heap.SetRoot(15, heap.Allocate(2, 9));
        heap.Commit();
        Assert.Equal(StoreFault.Foreign, firmware.Refusal(_chip).Fault);

        heap.SetRoot(0, heap.GetRoot(15));
        heap.SetRoot(15, Ref.Null);
        heap.Commit();
        Assert.Equal("9", firmware.Run(_chip));
    }

    [Fact]
    public void A_schema_with_any_byte_changed_is_upgraded_or_refused_and_never_crashes()
    {
        using Firmware first = Logger.First();
        using var second = new Firmware(Logger.SecondClasses);
        first.Run(_chip);
        byte[] sound = [.. _chip.Medium];
        int length = RootDirectory.ReadSchema(PersistentHeap.Snapshot(new ByteStore(_chip))).Length;
        var random = new Random(1);
        for (int offset = 0; offset < Depth.Times(length); offset++)
        {
            sound.CopyTo(_chip.Medium, 0);
            PersistentHeap heap = PersistentHeap.Open(new ByteStore(_chip), Firmware.SmallHeap);
            heap.SetByte(heap.GetRef(RootDirectory.Find(heap), 0), offset % length, random.Next(random.Next(2) == 0 ? 20 : 256));
            heap.Commit();
            Exception error = Record.Exception(() => second.Show(_chip));
            Assert.True(error is null or StoreException, $"byte {offset % length}: {error}");
        }
    }
}
