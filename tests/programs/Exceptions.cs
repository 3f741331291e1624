using System;
using NanoGc.Objects;

// Errors have .NET's types and come in .NET's order, and references outlive the unwinding.
[InArena]
class Item
{
    public int Value;
    public Item Next;
    public int[] Numbers;
    public Item[] Items;

    public Item(int value) => Value = value >= 0 ? value : throw new ArgumentException("negative");

    public int Constant() => 1;

    public virtual int Virtual() => 2;
}

[InArena]
class Special() : Item(0);

class ItemException(Item item) : Exception("item")
{
    public readonly Item Item = item;
}

static class Program
{
    static int Noisy(int value)
    {
        Console.WriteLine("evaluated " + new Item(value).Value);
        return value;
    }

    static int Fail(int which, Item item)
    {
        Item none = item.Next;
        switch (which)
        {
            case 0: return none.Value;
            case 1: return none.Value = Noisy(1);
            case 2: return none.Constant();
            case 3: return none.Virtual();
            case 4: return item.Numbers[2];
            case 5: return item.Numbers[-1] = Noisy(5);
            case 6: return item.Items.Length;
            case 7: return item.Items[0].Value;
            case 8: return ((Special)item).Value;
            case 9: return new Item(-1).Value;
            case 10: return item.Numbers[int.MinValue];
            case 11: return item.Numbers[0x40000000];
            case 12: return item.Numbers[2] += Noisy(12);
            case 13: return (none.Next = new Item(Noisy(13))).Value;
            default: return (Special)none == null ? 99 : 0;
        }
    }

    static Item Dive(int depth, Item above)
    {
        var mine = new Item(depth) { Next = above };
        try
        {
            return depth == 0 ? throw new ItemException(mine) : Dive(depth - 1, mine);
        }
        finally
        {
            mine.Value += new Item(10).Value;
        }
    }

    static Item Returned()
    {
        var item = new Item(1);
        try
        {
            return item;
        }
        finally
        {
            item = new Item(2);
            item.Next = new Item(3);
        }
    }

    public static void Main()
    {
        var item = new Item(7) { Numbers = new int[2] };
        for (int which = 0; which < 15; which++)
        {
            try
            {
                Console.WriteLine(Fail(which, item).ToString());
            }
            catch (Exception error)
            {
                Console.WriteLine(which + " " + error.GetType().Name + " " + (new Item(1).Value + item.Value));
            }
        }

        // A frame that is not given back on a throw would use up the stack of references.
        int sum = 0;
        for (int round = 0; round < 60; round++)
        {
            try
            {
                Dive(5, item);
            }
            catch (ItemException error)
            {
                sum += new Item(1).Value + error.Item.Value + error.Item.Next.Value;
            }
        }

        Console.WriteLine(sum + " " + Returned().Value);
    }
}
