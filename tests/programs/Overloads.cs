using System;
using NanoGc.Objects;

// Every reference becomes an int, and overloads must stay apart all the same.
[InArena]
class Cat
{
    public int Lives = 9;

    public Cat() { }

    public Cat(int lives) => Lives = lives;

    public Cat(Cat other) => Lives = other.Lives - 1;

    public static implicit operator int(Cat cat) => cat.Lives;

    public static explicit operator Dog(Cat cat) => new() { Tricks = new[] { cat.Lives } };

    public static Cat operator +(Cat cat, Dog dog) => new(cat.Lives + dog.Tricks.Length);

    public static string Name(int number) => "static" + number;

    public string Name() => "instance";

    public virtual string Meet(Cat cat) => "cat";

    public virtual string Meet(Dog dog) => "dog";

    public virtual string Meet(int number) => "number";
}

[InArena]
class Kitten : Cat
{
    public override string Meet(Dog dog) => "big " + base.Meet(dog);

    public new string Meet(int number) => "hidden";
}

[InArena]
sealed class Dog
{
    public int[] Tricks = { 1, 2 };
}

interface IVet
{
    string Treat(Cat cat);

    string Treat(Dog dog);

    string Treat(int[] tricks);
}

class Vet : IVet
{
    readonly string _made;

    public Vet(int number) => _made = "int";

    public Vet(Cat cat) => _made = "cat";

    public Vet(Dog dog)
        : this(dog.Tricks[0]) => _made += " dog";

    public virtual string Treat(Cat cat) => _made + " " + cat.Lives;

    string IVet.Treat(Dog dog) => _made + " " + dog.Tricks[1];

    public string Treat(int[] tricks) => "tricks " + ++tricks[0];
}

static class Program
{
    public static void Main()
    {
        Cat cat = new Kitten();
        var dog = (Dog)new Cat(new Cat(4));
        Console.WriteLine(cat.Meet(cat) + " " + cat.Meet(dog) + " " + cat.Meet(1) + " " + ((Kitten)cat).Meet(1) + " " + cat.Name() + " " + Cat.Name(cat + dog));
        Console.WriteLine(cat.ToString() + " " + dog.ToString() + " " + cat.Equals(cat) + " " + ReferenceEquals(cat, dog));
        foreach (IVet vet in new IVet[] { new Vet(1), new Vet(cat), new Vet(dog) })
        {
            Console.WriteLine(vet.Treat(cat) + ", " + vet.Treat(new Dog()) + ", " + vet.Treat(dog.Tricks));
        }
    }
}
