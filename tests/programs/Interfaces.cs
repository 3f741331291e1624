using System;
using NanoGc.Objects;

// Interface calls, type tests, casts and identity.
[InArena]
interface INamed
{
    string Name { get; }
}

[InArena]
interface IPet : INamed
{
    IPet Friend { get; set; }

    int Feed(int grams);
}

[InArena]
class Animal : INamed
{
    public virtual string Name => "animal";
}

[InArena]
class Dog : Animal, IPet
{
    int _eaten;

    public override string Name => "dog";

    public IPet Friend { get; set; }

    public int Feed(int grams) => _eaten += grams;
}

[InArena]
sealed class Puppy : Dog, IPet
{
    int IPet.Feed(int grams) => Feed(grams / 2);
}

[InArena]
sealed class Robot : IPet
{
    string INamed.Name => "robot";

    IPet IPet.Friend { get; set; }

    int IPet.Feed(int grams) => -1;
}

static class Program
{
    static string Sort(INamed named) => named switch
    {
        null => "nothing",
        Puppy => "young",
        Dog { Friend: Robot } => "lonely",
        Dog dog when dog.Feed(0) > 0 => "fed",
        IPet pet => "pet " + pet.Name,
        _ => "wild",
    };

    public static void Main()
    {
        INamed[] all = [new Animal(), new Dog(), new Puppy(), new Robot(), new Dog { Friend = new Robot() }, null];
        foreach (INamed named in all)
        {
            Console.WriteLine(named?.Name + " " + (named is Animal) + " " + (named is IPet) + " " + (named as Dog == null) + " " + (named as IPet)?.Feed(10).ToString() + " " + Sort(named));
            try
            {
                Console.WriteLine(((Dog)named == named) + " " + ((IPet)named == all[1]));
            }
            catch (InvalidCastException)
            {
                Console.WriteLine("no dog");
            }
        }

        var robot = (IPet)all[3];
        robot.Friend = (IPet)all[2];
        Console.WriteLine((robot.Friend == all[2]) + " " + (robot.Friend != all[1]) + " " + ReferenceEquals(robot, all[3]) + " " + robot.Friend.Feed(8));
    }
}
