using System;
using NanoGc.Card;
using NanoGc.Card.Ciphers;
using NanoGc.Card.Serial;
using NanoGc.Persistence;
using NanoGc.Testing;

namespace NanoGc.CardRunner;

/// <summary>
/// The entry points that nanoCLR runs. A tape is a series of APDUs, each after its length in two bytes; a length of
/// zero is a power cycle. Each APDU prints one line.
/// </summary>
public static class Player
{
    private const int MaxApduBytes = 2048;

    /// <summary>Sends each APDU as a board receives it, in a serial frame, and prints the response.</summary>
    public static void Play(byte[] tape, int arenaBytes, CollectorKind collector)
    {
        var fram = new SimulatedFram(ByteStore.BytesNeeded(arenaBytes), new PowerSupply());
        var line = new LoopbackLine();
        var host = new FrameLink(line.HostEnd, MaxApduBytes);
        var server = new CardServer(Open(fram, arenaBytes, collector), line.CardEnd, null, MaxApduBytes);
        for (int at = 0, sequence = 0; at < tape.Length; at += 2 + Bytes.U16(tape, at))
        {
            byte[] command = Bytes.Slice(tape, at + 2, Bytes.U16(tape, at));
            if (command.Length == 0)
            {
                server = new CardServer(Open(fram, arenaBytes, collector), line.CardEnd, null, MaxApduBytes);
                continue;
            }

            host.Send(FrameType.Apdu, sequence++ & 0xFF, command, command.Length);
            while (server.Poll())
            {
            }

            while (host.Receive() == LinkEvent.Partial)
            {
            }

            Console.WriteLine(Bytes.Hex(Bytes.Slice(host.Payload, 0, host.Length)));
        }
    }

    /// <summary>Prints each response, its bytecodes, and in ticks its time and that of 100,000 empty loop iterations just before it.</summary>
    public static void Time(byte[] tape, int arenaBytes, CollectorKind collector)
    {
        var fram = new SimulatedFram(ByteStore.BytesNeeded(arenaBytes), new PowerSupply());
        SmartCard card = Open(fram, arenaBytes, collector);
        byte[] response = new byte[SmartCard.MaxResponseBytes];
        for (int at = 0; at < tape.Length; at += 2 + Bytes.U16(tape, at))
        {
            byte[] command = Bytes.Slice(tape, at + 2, Bytes.U16(tape, at));
            if (command.Length == 0)
            {
                card.Reset();
                continue;
            }

            long loopTicks = TimeEmptyLoop(100_000);
            long start = DateTime.UtcNow.Ticks;
            int length = card.Transmit(command, command.Length, response);
            long ticks = DateTime.UtcNow.Ticks - start;
            Console.WriteLine(Bytes.Hex(Bytes.Slice(response, 0, length)) + " " + card.Machine.Interpreter.Bytecodes + " " + ticks + " " + loopTicks);
        }
    }

    /// <summary>Plays a tape, then repeats its last APDU and returns how many blocks of the platform's heap the repeats took.</summary>
    public static string Allocates(byte[] tape, int repeats)
    {
        const int ArenaBytes = 32 * 1024;
        SmartCard card = Open(new SimulatedFram(ByteStore.BytesNeeded(ArenaBytes), new PowerSupply()), ArenaBytes, CollectorKind.MarkSweep);
        byte[] response = new byte[SmartCard.ShortResponseBytes];
        byte[] command = new byte[0];
        for (int at = 0; at < tape.Length; at += 2 + command.Length)
        {
            command = Bytes.Slice(tape, at + 2, Bytes.U16(tape, at));
            card.Transmit(command, command.Length, response);
        }

        // The core library cannot count its heap, but two runs can be compared by what still fits. Each run's first
        // command allocates the call frames that the later ones reuse.
        ObjectsUntilCollection(card, command, response, 1);
        int afterOne = ObjectsUntilCollection(card, command, response, 1);
        return (afterOne - ObjectsUntilCollection(card, command, response, 1 + repeats)).ToString();
    }

    private static int ObjectsUntilCollection(SmartCard card, byte[] command, byte[] response, int repeats)
    {
        var witness = new WeakReference(new object());
        for (int i = 0; i < repeats; i++)
        {
            card.Transmit(command, command.Length, response);
            card.Idle();
        }

        int count = 0;
        while (witness.IsAlive)
        {
            count += new object() is null ? 0 : 1;
        }

        return count;
    }

    private static long TimeEmptyLoop(int iterations)
    {
        long start = DateTime.UtcNow.Ticks;
        for (int i = 0; i < iterations; i++)
        {
        }

        return DateTime.UtcNow.Ticks - start;
    }

    private static SmartCard Open(SimulatedFram fram, int arenaBytes, CollectorKind collector) => SmartCard.Open(
        new ByteStore(fram),
        new CardOptions { Heap = new HeapOptions { ArenaBytes = arenaBytes, Collector = collector }, Crypto = new BoardCrypto(new Random(1), null) });
}
