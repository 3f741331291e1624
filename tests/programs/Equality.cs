using System;
using NanoGc.Objects;

// A class's own ==, Equals, GetHashCode and ToString are the ones that run.
[InArena]
class Money(int cents)
{
    public readonly int Cents = cents;

    public static bool operator ==(Money a, Money b) => a is null ? b is null : b is not null && a.Cents == b.Cents;

    public static bool operator !=(Money a, Money b) => !(a == b);

    public override bool Equals(object other) => other is Money money && money == this;

    public override int GetHashCode() => Cents;

    public override string ToString() => Cents + " cents";
}

[InArena]
class Debt(int cents) : Money(-cents)
{
    public override string ToString() => "owed " + base.ToString();
}

static class Program
{
    public static void Main()
    {
        Money five = new(5);
        Money debt = new Debt(5);
        Console.WriteLine((five == new Money(5)) + " " + (five != debt) + " " + ((object)five == (object)new Money(5)) + " " + (five == null));
        Console.WriteLine(five.GetHashCode() + " " + debt.ToString());
        Console.WriteLine("I have " + five + " and " + debt + (Money)null);
    }
}
