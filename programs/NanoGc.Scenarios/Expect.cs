using System;

namespace NanoGc.Scenarios;

internal delegate void Attempt();

/// <summary>Assertions that need no test framework. A failure is an <see cref="InvalidOperationException"/>.</summary>
internal static class Expect
{
    public static void That(bool condition, string what)
    {
        if (!condition)
        {
            throw new InvalidOperationException("Expected " + what + ".");
        }
    }

    public static void Equal(long expected, long actual, string what)
    {
        if (expected != actual)
        {
            throw new InvalidOperationException("Expected " + what + " to be " + expected + ", not " + actual + ".");
        }
    }

    /// <summary>Expects an exception whose message holds some words.</summary>
    public static void Refusal(string words, Attempt attempt)
    {
        string message = "no exception";
        try
        {
            attempt();
        }
        catch (Exception error)
        {
            message = error.Message;
        }

        That(message.IndexOf(words) >= 0, "a refusal that says '" + words + "', not '" + message + "'");
    }
}
