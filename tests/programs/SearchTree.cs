using System;
using NanoGc.Objects;

// A balanced tree: recursion, rotations, and much garbage.
[InArena]
sealed class Tree(short key)
{
    public Tree Left, Right;
    public short Key = key;
    public byte Height = 1;

    public static Tree Add(Tree tree, short key)
    {
        if (tree == null)
        {
            return new Tree(key);
        }

        if (key < tree.Key)
        {
            tree.Left = Add(tree.Left, key);
        }
        else if (key > tree.Key)
        {
            tree.Right = Add(tree.Right, key);
        }

        return tree.Balanced();
    }

    public static Tree WithoutLeast(Tree tree)
    {
        if (tree.Left == null)
        {
            return tree.Right;
        }

        return new Tree(tree.Key) { Left = WithoutLeast(tree.Left), Right = tree.Right }.Balanced();
    }

    public int Digest() => ((Left == null ? 1 : Left.Digest()) * 31) + Key + ((Right == null ? 2 : Right.Digest()) * 17);

    static int HeightOf(Tree tree) => tree == null ? 0 : tree.Height;

    int Lean => HeightOf(Left) - HeightOf(Right);

    Tree Balanced()
    {
        if (Lean > 1)
        {
            Left = Left.Lean < 0 ? Left.TurnedLeft() : Left;
            return TurnedRight();
        }

        if (Lean < -1)
        {
            Right = Right.Lean > 0 ? Right.TurnedRight() : Right;
            return TurnedLeft();
        }

        return Measured();
    }

    Tree TurnedLeft()
    {
        Tree top = Right;
        Right = top.Left;
        top.Left = Measured();
        return top.Measured();
    }

    Tree TurnedRight()
    {
        Tree top = Left;
        Left = top.Right;
        top.Right = Measured();
        return top.Measured();
    }

    Tree Measured()
    {
        Height = (byte)(1 + (Lean > 0 ? HeightOf(Left) : HeightOf(Right)));
        return this;
    }
}

static class Program
{
    public static void Main()
    {
        Tree tree = null;
        for (int i = 1; i <= 150; i++)
        {
            tree = Tree.Add(tree, (short)(i * 7919 % 1009));
            tree = i % 3 == 0 ? Tree.WithoutLeast(tree) : tree;
            if (i % 30 == 0)
            {
                Console.WriteLine(tree.Height + " " + tree.Digest());
            }
        }
    }
}
