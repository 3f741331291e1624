using System;

namespace NanoGc.Card.Memory;

/// <summary>
/// The locals and operands of the running methods. A word is a sign-extended 16-bit number or a heap reference.
/// Every reference but null is above <see cref="MaxNumber"/> and arithmetic yields only numbers, so none can be forged.
/// </summary>
internal sealed class WordStack
{
    public const int Capacity = 384;
    public const long MaxNumber = 0xFFFF;

    private const int MaxHidden = Capacity / 2;

    // Fields, here and wherever each call or API method reads one: nanoCLR does not inline properties.
    public readonly long[] Words = new long[Capacity];
    public int Top;

    // The words of callers in other applets, where no bytecode can address them. Most cards never need room for any.
    private long[] _hidden = new long[0];
    private int _hiddenCount;

    public void Push(long word) => Words[Top++] = word;

    public long Pop() => Words[--Top];

    public int PopShort() => (short)Words[--Top];

    public void PushInt(int value)
    {
        Push((short)(value >> 16));
        Push((short)value);
    }

    public int PopInt() => IntAt(Top -= 2);

    public int IntAt(int index) => ((short)Words[index] << 16) | ((short)Words[index + 1] & 0xFFFF);

    public void Clear()
    {
        Top = 0;
        _hiddenCount = 0;
        ClearAboveTop();
    }

    /// <summary>Leaves only the arguments in view. Returns how many words it hid.</summary>
    public int Hide(int arguments)
    {
        int count = Top - arguments;
        if (_hiddenCount + count > _hidden.Length)
        {
            _hidden = _hiddenCount + count <= MaxHidden ? new long[MaxHidden] : throw CardFault.StackOverflow();
        }

        Array.Copy(Words, 0, _hidden, _hiddenCount, count);
        Array.Copy(Words, count, Words, 0, arguments);
        _hiddenCount += count;
        Top = arguments;
        ClearAboveTop();
        return count;
    }

    /// <summary>Brings hidden words back, beneath the callee's result.</summary>
    public void Reveal(int count)
    {
        if (Top + count > Capacity)
        {
            throw CardFault.StackOverflow();
        }

        _hiddenCount -= count;
        Array.Copy(Words, 0, Words, count, Top);
        Array.Copy(_hidden, _hiddenCount, Words, 0, count);
        Top += count;
        ClearAboveTop();
    }

    /// <summary>Hands the references to the heap, which may then collect and move objects.</summary>
    public void Park(Heap heap)
    {
        ClearAboveTop();
        Park(heap, Words, Top, Park(heap, _hidden, _hiddenCount, Temps.FirstStack));
    }

    /// <summary>Takes the references back after <see cref="Park(Heap)"/>.</summary>
    public void Resume(Heap heap) => Resume(heap, Words, Top, Resume(heap, _hidden, _hiddenCount, Temps.FirstStack));

    /// <summary>Turns every reference to one object into null.</summary>
    public void Forget(Ref target)
    {
        Forget(Words, Top, (long)target);
        Forget(_hidden, _hiddenCount, (long)target);
    }

    private static int Park(Heap heap, long[] words, int count, int temp)
    {
        for (int i = 0; i < count; i++)
        {
            if (words[i] > MaxNumber)
            {
                heap.SetTemp(temp < Temps.Count ? temp++ : throw CardFault.StackOverflow(), (Ref)words[i]);
            }
        }

        return temp;
    }

    private static int Resume(Heap heap, long[] words, int count, int temp)
    {
        for (int i = 0; i < count; i++)
        {
            if (words[i] > MaxNumber)
            {
                words[i] = (long)heap.GetTemp(temp);
                heap.SetTemp(temp++, Ref.Null);
            }
        }

        return temp;
    }

    private static void Forget(long[] words, int count, long target)
    {
        for (int i = 0; i < count; i++)
        {
            if (words[i] == target)
            {
                words[i] = 0;
            }
        }
    }

    // Bad bytecode can read above the top, and must find there no stale reference and no other applet's data.
    private void ClearAboveTop()
    {
        if (Top < 0 || Top > Capacity)
        {
            throw CardFault.BadBytecode("it left the stack");
        }

        if (Top < Capacity)
        {
            Array.Clear(Words, Top, Capacity - Top);
        }
    }
}
