using System;
using NanoGc.Objects;

namespace NanoGc.Benchmarks.Classes.InTheArena;

internal static class Jobs
{
    public const int TreeDepth = 3;

    public static Job Create(string name, int live) => name switch
    {
        "garbage" => new Garbage(Balanced(live, 0), null),
        "list" => new Garbage(Chain(live), null),
        "array" => new Garbage(null, Filled(live)),
        "trees" => new Trees(Balanced(live, 0)),
        "queue" => new Queue(Chain(live)),
        "table" => new Table(Filled(live)),
        "read" => new Reading(Balanced(live, 0)!),
        "write" => new Writing(Balanced(live, 0)!),
        "program" => new Searching(Balanced(live, 0)!, live),
        _ => throw new ArgumentException("No workload is named " + name + "."),
    };

    /// <summary>A search tree of the values from the first on.</summary>
    private static Node? Balanced(int nodes, int first) => nodes == 0 ? null
        : new Node { Left = Balanced(nodes >> 1, first), Value = (short)(first + (nodes >> 1)), Right = Balanced((nodes - 1) >> 1, first + (nodes >> 1) + 1) };

    private static Node Chain(int nodes)
    {
        var head = new Node();
        for (Node tail = head; nodes > 1; nodes--)
        {
            tail = tail.Left = new Node();
        }

        return head;
    }

    private static Node[] Filled(int nodes)
    {
        var table = new Node[nodes];
        for (int slot = 0; slot < nodes; slot++)
        {
            table[slot] = new Node();
        }

        return table;
    }
}

/// <summary>Two references and two bytes.</summary>
[InArena]
internal sealed class Node
{
    public Node? Left;
    public Node? Right;
    public short Value;

    public Node? Toward(int value) => value < Value ? Left : Right;
}

[InArena]
internal sealed class Tally
{
    public int Searches;
    public int Depths;
    public int Deepest;

    public void Add(int depth)
    {
        Searches++;
        Depths += depth;
        if (depth > Deepest)
        {
            Deepest = depth;
        }
    }
}

/// <summary>Bare allocation, beside a structure that stays.</summary>
internal class Garbage(Node? linked, Node[]? table) : Job
{
    // Stored, so that .NET cannot put the object on the stack.
    public Node? Latest;

    public Node? Linked { get; } = linked;

    public Node[]? Entries { get; } = table;

    public override void Run(int steps)
    {
        Node? latest = null;
        for (; steps > 0; steps--)
        {
            latest = new Node();
        }

        Latest = latest;
    }
}

/// <summary>Builds and drops small trees.</summary>
internal sealed class Trees(Node? kept) : Garbage(kept, null)
{
    public override void Run(int steps)
    {
        Node? latest = null;
        for (; steps > 0; steps--)
        {
            latest = Full(Jobs.TreeDepth);
        }

        Latest = latest;
    }

    private static Node Full(int depth) => depth == 0 ? new Node() : new Node { Left = Full(depth - 1), Right = Full(depth - 1) };
}

/// <summary>Adds at a list's tail and drops from its head.</summary>
internal sealed class Queue : Job
{
    private readonly Node _ends;

    public Queue(Node head)
    {
        _ends = new Node { Left = head, Right = head };
        while (_ends.Right.Left != null)
        {
            _ends.Right = _ends.Right.Left;
        }
    }

    public override void Run(int steps)
    {
        for (Node ends = _ends; steps > 0; steps--)
        {
            ends.Right = ends.Right!.Left = new Node();
            ends.Left = ends.Left!.Left;
        }
    }
}

/// <summary>Replaces random entries of a table.</summary>
internal sealed class Table(Node[] entries) : Job
{
    private int _random = 1;

    public override void Run(int steps)
    {
        Node[] table = entries;
        for (int slots = table.Length; steps > 0; steps--)
        {
            table[(((_random = (_random * 1103515245) + 12345) >> 8) & 0x7FFFFF) % slots] = new Node();
        }
    }
}

/// <summary>A loop that reads a field of type int.</summary>
internal sealed class Reading(Node kept) : Garbage(kept, null)
{
    private readonly Tally _tally = new() { Depths = 1 };

    public int Sum { get; private set; }

    public override void Run(int steps)
    {
        int sum = 0;
        for (Tally tally = _tally; steps > 0; steps--)
        {
            sum += tally.Depths;
        }

        Sum = sum;
    }
}

/// <summary>A loop that writes a field of type int.</summary>
internal sealed class Writing(Node kept) : Garbage(kept, null)
{
    private readonly Tally _tally = new();

    public override void Run(int steps)
    {
        for (Tally tally = _tally; steps > 0; steps--)
        {
            tally.Depths = steps;
        }
    }
}

/// <summary>A program that reads, writes and calls: it looks values up in a tree, and keeps figures on that.</summary>
internal sealed class Searching(Node root, int values) : Job
{
    private readonly Tally _tally = new();
    private int _random = 1;

    public override void Run(int steps)
    {
        for (; steps > 0; steps--)
        {
            int value = (((_random = (_random * 1103515245) + 12345) >> 8) & 0x7FFFFF) % values;
            int depth = 0;
            for (Node node = root; node.Value != value; node = node.Toward(value)!)
            {
                depth++;
            }

            _tally.Add(depth);
        }
    }
}
