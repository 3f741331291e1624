using System;
using System.Threading;
using NanoGc.Card;
using NanoGc.Card.Crypto;
using NanoGc.Card.Serial;
using NanoGc.Persistence;

namespace NanoGc.Board.Card;

/// <summary>Boots a board as a smart card, and serves it on a serial port. The task's pin shows the command in progress.</summary>
public sealed class CardLoop
{
    private const int MaxApduBytes = 1024;

    // A board interprets slowly, and should give up on an endless loop in minutes.
    private const int StepLimit = 5_000_000;

    private readonly Startup _startup;
    private readonly SmartCard _card;
    private readonly CardServer _server;

    /// <summary>Calibrates, and recovers the card, in the profile's arena and collector, or makes an empty one in a blank store.</summary>
    /// <param name="startup">The board.</param>
    /// <param name="port">The line to the host.</param>
    /// <exception cref="ForeignHeapException">The store's heap is not a card's.</exception>
    public CardLoop(Startup startup, ISerialPort port)
        : this(startup, port, new ManagedCrypto(new Random()))
    {
    }

    /// <summary>Does the same, for a card with these algorithms.</summary>
    /// <param name="startup">The board.</param>
    /// <param name="port">The line to the host.</param>
    /// <param name="crypto">The algorithms.</param>
    /// <exception cref="ForeignHeapException">The store's heap is not a card's.</exception>
    public CardLoop(Startup startup, ISerialPort port, ICryptoProvider crypto)
    {
        _startup = startup;
        var options = new CardOptions { Heap = startup.Calibrate(), Crypto = crypto, StepLimit = StepLimit };
        Store store = startup.OpenStore();
        bool wasBlank = store.IsBlank;
        long start = startup.Hardware.Clock.Nanoseconds;
        try
        {
            _card = SmartCard.OpenOrUpgrade(store, options);
        }
        catch (CardImageException error)
        {
            throw new ForeignHeapException("Its heap is not this card's (" + error.Message + ").");
        }

        long time = startup.Hardware.Clock.Nanoseconds - start;
        _server = new CardServer(_card, port, startup.TaskPin is { } pin ? new CommandPin(pin) : null, MaxApduBytes);
        startup.NoteRecovery(wasBlank, time, ((PersistentHeap)_card.Heap).ResumedCycle);
    }

    /// <summary>The serial port's speed.</summary>
    public static int Baud => 115_200;

    /// <summary>What the port must be able to hold while the card is busy: a longest command with every byte escaped.</summary>
    public static int ReceiveBufferBytes => (2 * MaxApduBytes) + 16;

    /// <summary>Serves commands, and prints the status while the line is silent.</summary>
    /// <param name="nanoseconds">How long; <see cref="long.MaxValue"/> for ever.</param>
    public void Run(long nanoseconds)
    {
        IClock clock = _startup.Hardware.Clock;
        long start = clock.Nanoseconds;
        for (long now = start, nextStatus = start; now - start < nanoseconds; now = clock.Nanoseconds)
        {
            if (_server.Poll())
            {
                continue;
            }

            if (now >= nextStatus)
            {
                _startup.Scrub((PersistentHeap)_card.Heap, now);
                _startup.PrintStatus(_card.Heap.Statistics);
                nextStatus = now + Startup.StatusNanoseconds;
            }

            // Lets the platform run its finalisers. A real sleep would add a scheduler tick to every command.
            Thread.Sleep(0);
        }
    }

    private sealed class CommandPin(IPin pin) : ICommandPin
    {
        public void Raise() => pin.Toggle();

        public void Lower() => pin.Toggle();
    }
}
