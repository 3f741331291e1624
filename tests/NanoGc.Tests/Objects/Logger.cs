namespace NanoGc.Tests.Objects;

/// <summary>Two versions of a data logger, between which every kind of change is made that needs no conversion.</summary>
internal static class Logger
{
    public const string FirstClasses = """
        enum Unit : byte { Celsius = 1, Kelvin }
        [InArena] abstract class Entry { public DateTime Time; public Entry Previous; public abstract string Print(); }
        [InArena] class Reading : Entry { public float Value; public Unit Unit; public short Raw; public override string Print() => (int)(Value * 10) + "/" + (int)Unit + "/" + Raw; }
        [InArena] sealed class Note : Entry { public string Text { get; set; } public override string Print() => Text; }
        [InArena] sealed class Scratch { public int Value = 7; }
        [InArena] class Device
        {
            public int Boots;
            public Scratch Scratch = new();
            public int[] Limits = [-40, 125];
            public ArenaDictionary<string, string> Settings = new();
            public ArenaDictionary<int, Entry> ById = new();
            public ArenaQueue<Entry> Unsent = new();
            public ArenaList<int> Counts = new();
            public ArenaList<int> Codes = new();
        }
        static class Data { [Root] public static Device Main; [Root] public static int Resets; [Root] public static string Owner; }
        """;

    public const string FirstWork = """
        Main = new Device { Boots = -3 };
        Main.Settings["näme"] = "温度";
        Main.Settings["none"] = null;
        var reading = new Reading { Time = new DateTime(2030, 1, 2), Value = 21.5f, Unit = Unit.Kelvin, Raw = -300 };
        reading.Previous = new Note { Text = "door", Previous = reading };
        Main.Unsent.Enqueue(reading);
        Main.Unsent.Enqueue(reading.Previous);
        for (int i = 0; i < 34; i++) Main.Counts.Add(-i);
        for (int i = -2; i < 3; i++) Main.ById[i * 1000] = reading;
        Main.Codes.Add(9);
        Resets = -5;
        Owner = "Ada";
        heap.SetRoot(3, heap.Allocate(1, 4));
        heap.SetInt32(heap.GetRoot(3), 0, 77);
        heap.SetRef(heap.GetRoot(3), 0, heap.GetRoot(3));
        """;

    public const string FirstShow = """
        Main.Boots + " " + Main.Limits[0] + " " + Main.Settings["näme"] + (Main.Settings["none"] == null) + " " + Main.Unsent.Peek().Time.Day + " " + Main.Unsent.Peek().Print()
            + " " + Main.Unsent.Peek().Previous.Print() + " " + (Main.ById[-2000].Previous.Previous == Main.Unsent.Peek()) + " " + Main.Counts[33] + " " + Main.Codes[0]
            + " " + Resets + " " + Owner + " " + heap.GetInt32(heap.GetRef(heap.GetRoot(3), 0), 0)
        """;

    public const string Shown = "-3 -40 温度True 2 215/2/-300 door True -33 9 -5 Ada 77";

    public const string SecondClasses = """
        enum Unit : int { Celsius = 1, Kelvin }
        [InArena] class Alarm : Entry { public override string Print() => "alarm"; }
        [InArena] abstract class Entry { public Entry Previous; public long Raw; public DateTime Time; public abstract string Print(); }
        [InArena, FormerName("Note")] class Remark : Entry { [FormerName("Text")] public string Words; public override string Print() => Words; }
        [InArena] sealed class Reading : Entry { public Unit Unit; public double Value { get; set; } public override string Print() => (int)(Value * 10) + "/" + (int)Unit + "/" + Raw; }
        [InArena] sealed class Device
        {
            public ArenaList<int> Codes;
            public ArenaList<long> Counts;
            public ArenaQueue<Entry> Unsent;
            public ArenaDictionary<long, Entry> ById;
            public ArenaDictionary<string, string> Settings;
            public long[] Limits;
            public ArenaList<string> Added = new();
            public double Gain = 2;
            public long Boots;
        }
        static class Data { [Root] public static Alarm Last; [Root] public static string Owner; [Root] public static long Resets; [Root, FormerName("Main")] public static Device Unit1; }
        """;

    public const string SecondShown = Shown + " True 0 True";

    public static string SecondShow => FirstShow.Replace("Main.", "Unit1.") + """ + " " + (Unit1.Added == null) + " " + (int)Unit1.Gain + " " + (Last == null)""";

    public static Firmware First() => new(FirstClasses, FirstWork, FirstShow);

    public static Firmware Second() => new(SecondClasses, show: SecondShow);
}
