using System;
using NanoGc.Objects;

// The collections with numbers, strings, objects and each other as their items.
enum Colour : byte { Red, Green, Blue }

[InArena]
class Reading(int value)
{
    public int Value = value;
}

[InArena]
class Station
{
    public ArenaList<int> Numbers = new();
    public ArenaList<string> Words = new();
    public ArenaQueue<Reading> Unsent = new();
    public ArenaQueue<double> Means = new();
    public ArenaDictionary<string, string> Settings = new();
    public ArenaDictionary<long, Reading> ByTime = new();
    public ArenaDictionary<Colour, ArenaList<Reading>> ByColour = new();
}

static class Program
{
    static void Lists(Station station)
    {
        for (int i = 0; i < 70; i++)
        {
            station.Numbers.Add(i * i);
        }

        station.Numbers.Insert(3, -1);
        station.Numbers.RemoveAt(40);
        station.Numbers[33] += new Reading(5).Value;
        station.Numbers.Reverse();
        int digest = 0;
        foreach (int number in station.Numbers)
        {
            digest = (digest * 31) + new Reading(number).Value;
        }

        Console.WriteLine(digest + " " + station.Numbers.IndexOf(-1) + " " + station.Numbers.Remove(16) + " " + station.Numbers.Count);
        station.Words = new ArenaList<string> { "one", null, "zwölf" };
        station.Words.Insert(0, "");
        Console.WriteLine(station.Words.IndexOf("zwölf") + " " + station.Words.IndexOf(null) + " " + station.Words.Contains("on") + " " + station.Words[1]);
        try
        {
            foreach (string word in station.Words)
            {
                station.Words.Add(word);
            }
        }
        catch (InvalidOperationException)
        {
            Console.WriteLine("changed at " + station.Words.Count);
        }
    }

    static void Queues(Station station)
    {
        int digest = 0;
        for (int i = 0; i < 90; i++)
        {
            station.Unsent.Enqueue(new Reading(i));
            station.Means.Enqueue(i / 4.0);
            digest += i % 3 == 0 ? station.Unsent.Dequeue().Value + (int)(station.Means.Dequeue() * 4) : station.Unsent.Peek().Value;
        }

        foreach (Reading reading in station.Unsent)
        {
            digest = (digest * 31) + reading.Value;
        }

        while (station.Unsent.TryDequeue(out Reading reading))
        {
            digest += reading.Value;
        }

        Console.WriteLine(digest + " " + station.Unsent.Count + " " + station.Means.Contains(10.25));
    }

    static void Dictionaries(Station station)
    {
        for (int i = 0; i < 45; i++)
        {
            station.Settings["clé" + (i % 20)] = "v" + i;
            station.ByTime.Add(((long)i << 33) - 7, new Reading(i));
            if (!station.ByColour.TryGetValue((Colour)(i % 3), out ArenaList<Reading> list))
            {
                station.ByColour[(Colour)(i % 3)] = list = new ArenaList<Reading>();
            }

            list.Add(station.ByTime[((long)i << 33) - 7]);
        }

        foreach (string key in station.Settings.Keys)
        {
            if (key.Length > 4)
            {
                station.Settings.Remove(key);
            }
        }

        foreach (var pair in station.Settings)
        {
            Console.WriteLine(pair.Key + "=" + pair.Value);
        }

        foreach (ArenaList<Reading> list in station.ByColour.Values)
        {
            Console.WriteLine(list.Count + " " + list[14].Value + " " + list.IndexOf(station.ByTime[(4L << 33) - 7]));
        }

        Console.WriteLine(station.Settings.ContainsKey("clé12") + " " + station.Settings.ContainsValue("v41") + " " + station.ByTime.Remove(-7) + " " + station.ByTime.Count);
    }

    static void Bulk(Station station)
    {
        station.Words.AddRange(["b", "ä", "a"]);
        station.Words.AddRange(station.Words);
        station.Words.RemoveAll(word => string.IsNullOrEmpty(word));
        station.Words.Sort((first, second) => first[0] - second[0]);
        var waiting = new ArenaQueue<string>();
        foreach (string word in station.Words.ToArray())
        {
            waiting.Enqueue(word);
        }

        string[] words = waiting.ToArray();
        var readings = new ArenaList<Reading> { new(3), new(1), new(2) };
        readings.Sort((first, second) => new Reading(first.Value).Value - second.Value);
        Console.WriteLine(words.Length + words[0] + words[words.Length - 1] + " " + readings.Find(reading => reading.Value > 1).Value + " " + readings.ToArray()[2].Value);
        foreach ((long time, Reading reading) in station.ByTime)
        {
            station.Numbers[0] += (int)(time >> 33) * reading.Value;
        }

        Console.WriteLine(station.Numbers[0] + " " + station.Settings.Remove("clé3", out string removed) + removed + station.Settings.GetValueOrDefault("clé3", "?"));
    }

    public static void Main()
    {
        var station = new Station();
        Lists(station);
        Queues(station);
        Dictionaries(station);
        Bulk(station);
    }
}
