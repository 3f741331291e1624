namespace NanoGc.Memory;

/// <summary>
/// The words of the arena that were written since the last <see cref="Clear"/>. A bit stands for a word and a
/// byte for a group of eight; the list of groups makes reading and clearing cost only what changed.
/// </summary>
[Kernel]
internal sealed class ChangeSet
{
    /// <summary>For each group, a bit for each changed word.</summary>
    public readonly byte[] Words;

    /// <summary>The groups that have changes, in the order of their first.</summary>
    public readonly ushort[] Groups;

    public int GroupCount;

    public ChangeSet(int arenaBytes)
    {
        Words = new byte[(arenaBytes + 63) >> 6];
        Groups = new ushort[Words.Length];
    }

    /// <summary>Records a change to the word that holds an address.</summary>
    public void Touch(int address)
    {
        int words = Words[address >> 6];
        if (words == 0)
        {
            Groups[GroupCount++] = (ushort)(address >> 6);
        }

        Words[address >> 6] = (byte)(words | (1 << ((address >> 3) & 7)));
    }

    /// <summary>Records a change to the bytes from <paramref name="start"/> up to <paramref name="end"/>.</summary>
    public void TouchRange(int start, int end)
    {
        while (start < end)
        {
            int group = start >> 6;
            int words = Words[group];
            if (words == 0)
            {
                Groups[GroupCount++] = (ushort)group;
            }

            int bits = 0xFF << ((start >> 3) & 7);
            start = (group + 1) << 6;
            if (end < start)
            {
                bits &= 0xFF >> ((start - end) >> 3);
            }

            Words[group] = (byte)(words | bits);
        }
    }

    public int CountBytes()
    {
        int count = 0;
        for (int index = 0; index < GroupCount; index++)
        {
            for (int words = Words[Groups[index]]; words != 0; words &= words - 1)
            {
                count += 8;
            }
        }

        return count;
    }

    public void Clear()
    {
        while (GroupCount > 0)
        {
            Words[Groups[--GroupCount]] = 0;
        }
    }
}
