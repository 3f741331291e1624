using System;

namespace NanoGc.Scenarios;

/// <summary>Runs scenarios for a caller in another process, where a failure must become text.</summary>
public static class Batch
{
    public const string Failed = "FAILED: ";

    /// <summary>Prints one outcome a line.</summary>
    /// <param name="cases">Names and collectors' numbers in turn, with spaces between.</param>
    /// <param name="everyByte">Whether a tear sweep cuts at every byte.</param>
    public static void Print(string cases, bool everyByte)
    {
        string[] words = cases.Split(' ');
        for (int index = 0; index < words.Length; index += 2)
        {
            Console.WriteLine(Outcome(words[index], (CollectorKind)int.Parse(words[index + 1]), everyByte));
        }
    }

    /// <summary>Returns a scenario's digest, or <see cref="Failed"/> and the reason, on one line.</summary>
    public static string Outcome(string name, CollectorKind collector, bool everyByte)
    {
        try
        {
            return Catalogue.Run(name, collector, everyByte ? 1 : Catalogue.Stride);
        }
        catch (Exception error)
        {
            return Failed + error.GetType().Name + ": " + error.Message.Split('\n')[0];
        }
    }
}
