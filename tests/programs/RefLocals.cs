using System;
using NanoGc.Objects;

// A ref local walks a list and an array while both are being allocated into.
[InArena]
sealed class Link
{
    public int Key;
    public Link Next;
    public int[] Counts;
}

static class Program
{
    static void Insert(Link head, int key)
    {
        ref Link place = ref head.Next;
        while (place != null && place.Key < key)
        {
            place = ref place.Next;
        }

        place = new Link { Key = key, Next = place };
        ref int count = ref head.Counts[key % 3];
        count += new Link { Key = 1 }.Key;
        ref int chosen = ref key > 5 ? ref head.Key : ref head.Counts[3];
        chosen += new Link { Key = key }.Key;
    }

    public static void Main()
    {
        var head = new Link { Counts = new int[4] };
        for (int i = 0; i < 10; i++)
        {
            Insert(head, i * 7 % 11);
        }

        for (Link link = head; link != null; link = link.Next)
        {
            Console.WriteLine(link.Key.ToString());
        }

        Console.WriteLine(head.Counts[0] + " " + head.Counts[1] + " " + head.Counts[2] + " " + head.Counts[3]);
    }
}
