using System;
using NanoGc.Objects;

// A string is a value: null, empty and every length of UTF-8 sequence come back as they went in.
[InArena]
class Note
{
    public string Text;
    public string Title { get; set; } = "untitled";

    public override string ToString() => Title + ": " + (Text ?? "(none)");
}

static class Program
{
    static int Kind(Note note) => note.Text switch { null => 0, "" => 1, "a" => 2, "µs" => 3, _ => 4 };

    static void Shout(ref string text) => text += new Note().Title;

    public static void Main()
    {
        var note = new Note();
        Console.WriteLine(note.ToString());
        foreach (string text in new[] { null, "", "a", "µs", "温度", "\u07ff\u0800\uffff", new string('x', 125), new string('é', 64), new string('y', 700) })
        {
            note.Text = text;
            var copy = new Note { Text = note.Text };
            note.Text = "other";
            Console.WriteLine((copy.Text == text) + " " + (copy.Text == null ? -1 : copy.Text.Length) + " " + Kind(copy) + " " + string.IsNullOrEmpty(copy.Text));
        }

        note.Text += new Note().Title + note.Title.Length;
        Shout(ref note.Text);
        note.Title = note.Title.Substring(2).ToUpper();
        Console.WriteLine(note.ToString() + " " + note.Text[1]);
    }
}
