using System;
using NanoGc.Objects;

// Objects that only a static field or an ordinary object keeps.
[InArena]
class Counter(int start)
{
    public static int Made;
    public static Counter Last;
    public int Value = start;

    public static Counter Make(int start)
    {
        Made++;
        return Last = new Counter(start);
    }
}

class Service
{
    public Counter Calls = Counter.Make(0);

    public Counter Errors { get; set; }

    public virtual int Call() => Calls.Value += Counter.Make(1).Value;
}

sealed class LoudService(Counter shared) : Service
{
    public override int Call() => base.Call() + shared.Value++;
}

static class Program
{
    [Root] static Counter s_root;
    static Counter[] s_table;

    static Counter Lazy { get; set; }

    public static void Main()
    {
        Counter.Made = 0;
        s_root ??= Counter.Make(100);
        s_table = [Counter.Make(1), null, s_root];
        Lazy ??= Counter.Make(5);
        Service[] services = [new Service(), new LoudService(Counter.Make(50)), new LoudService(s_root)];
        for (int round = 0; round < 9; round++)
        {
            Service service = services[round % 3];
            service.Errors = round % 2 == 0 ? Counter.Make(round) : service.Errors;
            Console.WriteLine(service.Call() + " " + service.Errors?.Value.ToString());
        }

        Console.WriteLine(Counter.Made + " " + Counter.Last.Value + " " + s_table[0].Value + " " + s_table[2].Value + " " + Lazy.Value);
    }
}
