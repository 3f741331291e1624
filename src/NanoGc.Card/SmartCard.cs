using System;
using NanoGc.Card.Memory;
using NanoGc.Persistence;

namespace NanoGc.Card;

/// <summary>
/// A card that runs Java Card applets from a persistent heap. If a call throws, because the store has failed or lost power,
/// drop the card and <see cref="Open"/> the store again.
/// </summary>
public sealed class SmartCard
{
    /// <summary>A response buffer of this size holds any short response.</summary>
    public const int ShortResponseBytes = 256 + 2;

    /// <summary>A response buffer of this size holds any response.</summary>
    public const int MaxResponseBytes = short.MaxValue + 2;

    private readonly Dispatcher _dispatcher;
    private readonly int _stepLimit;

    private SmartCard(PersistentHeap heap, CardOptions options)
    {
        Machine = new JavaCardMachine(heap, options);
        _dispatcher = new Dispatcher(Machine);
        _stepLimit = options.StepLimit;
        options.PoweredUp?.Invoke(Machine);
    }

    /// <summary>Why the card refused or abandoned the last command; null if the answer was the applet's own.</summary>
    public string? Problem => Machine.Fault?.Message;

    /// <summary>The heap, for its statistics. Only the card may change it.</summary>
    public Heap Heap => Machine.Memory.Heap;

    internal JavaCardMachine Machine { get; }

    /// <summary>Powers up the card that a store holds, or makes an empty card in a blank store.</summary>
    /// <param name="store">The card's persistent memory.</param>
    /// <param name="options">How it is built.</param>
    /// <exception cref="StoreException">The store is damaged or foreign, or does not match the options.</exception>
    /// <exception cref="CardImageException">The store holds a heap, but not a card of this version.</exception>
    /// <exception cref="ArenaFullException">The arena is too small for an empty card.</exception>
    public static SmartCard Open(Store store, CardOptions options)
    {
        options.Validate();
        options.Heap.Temps = Temps.Count;
        return new SmartCard(store.IsBlank ? PersistentHeap.Format(store, options.Heap) : PersistentHeap.Open(store, options.Heap), options);
    }

    /// <summary>
    /// Like <see cref="Open"/>, but a card that was stored with another arena size or collector is moved to the options' own,
    /// with its applets and their data. A cut leaves the old card or the new. Its RAM and commit buffer keep their sizes.
    /// </summary>
    /// <param name="store">The card's persistent memory.</param>
    /// <param name="options">How it is built.</param>
    /// <exception cref="StoreException">The store is damaged or foreign, or the new arena, the store or RAM is too small.</exception>
    /// <exception cref="CardImageException">The store holds a heap, but not a card of this version. It has been moved too, with all its objects.</exception>
    /// <exception cref="ArenaFullException">The arena is too small for an empty card.</exception>
    public static SmartCard OpenOrUpgrade(Store store, CardOptions options)
    {
        options.Validate();
        options.Heap.Temps = Temps.Count;
        return new SmartCard(PersistentHeap.OpenOrUpgrade(store, options.Heap), options);
    }

    /// <summary>Returns the answer to reset. It offers T=0 and T=1, and has no historical bytes.</summary>
    public static byte[] GetAtr() => new byte[] { 0x3B, 0x80, 0x80, 0x01, 0x01 };

    /// <summary>Resets the card: transient memory is cleared, and no applet is selected or told.</summary>
    public void Reset() => _dispatcher.Reset();

    /// <summary>Runs one command. All that it wrote is durable when this returns.</summary>
    /// <param name="command">Starts with the command APDU.</param>
    /// <param name="length">The command's length.</param>
    /// <param name="response">
    /// Receives the data and the status word. It is not <paramref name="command"/>, and has at least <see cref="ShortResponseBytes"/>.
    /// </param>
    /// <returns>The response's length.</returns>
    public int Transmit(byte[] command, int length, byte[] response)
    {
        if (length < 0 || length > command.Length || response.Length < ShortResponseBytes || command == response)
        {
            throw new ArgumentException("the command's length or the response buffer is unusable");
        }

        Machine.Deletion.Finish();
        Machine.Fault = null;
        Machine.Interpreter.Start(_stepLimit);
        int status;
        int sent = 0;
        try
        {
            status = Machine.Command.Parse(command, length)
                ? _dispatcher.Dispatch(response)
                : throw new CardFault(StatusWord.WrongLength, "the APDU's length does not match its Lc and Le");
            sent = _dispatcher.ResponseLength;
        }
        catch (CardFault fault)
        {
            status = Recover(fault);
        }
        catch (IndexOutOfRangeException)
        {
            // The interpreter leaves the stack's bounds to the platform's own check.
            status = Recover(CardFault.BadBytecode("it left the stack"));
        }
        catch (OutOfMemoryException)
        {
            status = RecoverFromFullPlatform();
        }

        Machine.Memory.Commit();
        Bytes.Put16(response, sent, status);
        return sent + 2;
    }

    /// <summary>Gives the collector one slice between commands.</summary>
    /// <returns>False when it has nothing to do.</returns>
    public bool Idle() => Machine.Deletion.Step() || Machine.Memory.Idle();

    // It may have struck anywhere, so nothing since the last commit is trusted.
    private int RecoverFromFullPlatform()
    {
        Machine.Interpreter.Abandon();
        Machine.Revert();
        _dispatcher.Recover();
        _dispatcher.Reset();
        Machine.Fault = new CardFault(StatusWord.NotEnoughMemory, "the platform's own heap is full, and the card has been reset; a smaller arena leaves it more room");
        return StatusWord.NotEnoughMemory;
    }

    private int Recover(CardFault fault)
    {
        if (fault.Location == CardFault.None)
        {
            fault.Location = Machine.Interpreter.Location;
        }

        Machine.Fault = fault;
        Machine.Interpreter.Abandon();
        _dispatcher.Recover();
        if (Machine.Journal.IsOpen)
        {
            Machine.Journal.Abort();
        }

        return fault.Status;
    }
}
