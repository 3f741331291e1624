using NanoGc.Objects;

namespace NanoGc.Samples.Classes;

/// <summary>The binary-trees benchmark. Call <see cref="ObjectHeap.Use"/> first.</summary>
public static class Trees
{
    public static void Run(int depth, LineWriter write)
    {
        const int MinDepth = 4;
        int maxDepth = BinaryTrees.StretchDepth(depth) - 1;
        write("stretch tree of depth " + (maxDepth + 1) + "\t check: " + Node.Build(maxDepth + 1).Count());
        Node longLived = Node.Build(maxDepth);
        for (int size = MinDepth; size <= maxDepth; size += 2)
        {
            int trees = 1 << (maxDepth - size + MinDepth);
            int nodes = 0;
            for (int built = 0; built < trees; built++)
            {
                nodes += Node.Build(size).Count();
            }

            write(trees + "\t trees of depth " + size + "\t check: " + nodes);
        }

        write("long lived tree of depth " + maxDepth + "\t check: " + longLived.Count());
    }

    [InArena]
    private sealed class Node(Node? left, Node? right)
    {
        private readonly Node? _left = left;
        private readonly Node? _right = right;

        public static Node Build(int depth) => depth == 0 ? new Node(null, null) : new Node(Build(depth - 1), Build(depth - 1));

        public int Count() => _left == null ? 1 : 1 + _left.Count() + _right!.Count();
    }
}
