using System;
using NanoGc.Objects;

// A filter runs, and allocates, while the frames that are being left still hold their references.
[InArena]
sealed class Token(int value)
{
    public int Value = value;
}

static class Program
{
    static bool Accepts(Token token, int wanted)
    {
        var other = new Token(wanted);
        return new Token(0).Value + token.Value == other.Value;
    }

    static void Throw(int value)
    {
        var inner = new Token(value);
        try
        {
            throw new InvalidOperationException();
        }
        finally
        {
            Console.WriteLine("leaving " + (new Token(0).Value + inner.Value));
        }
    }

    public static void Main()
    {
        var outer = new Token(2);
        try
        {
            Throw(41);
        }
        catch (InvalidOperationException) when (Accepts(outer, 1))
        {
            Console.WriteLine("first");
        }
        catch (InvalidOperationException) when (Accepts(outer = new Token(3), 3))
        {
            Console.WriteLine("second " + outer.Value);
        }
    }
}
