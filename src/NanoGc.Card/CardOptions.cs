using System;
using NanoGc.Card.Api;
using NanoGc.Card.Crypto;
using NanoGc.Card.Memory;

namespace NanoGc.Card;

internal delegate void MachineHandler(JavaCardMachine machine);

/// <summary>How a <see cref="SmartCard"/> is built.</summary>
public sealed class CardOptions
{
    /// <summary>The least <see cref="CommitBytes"/>.</summary>
    internal const int MinCommitBytes = 64;

    /// <summary>The least <see cref="TransientBytes"/>.</summary>
    internal const int MinTransientBytes = 512;

    /// <summary>The most that <see cref="CommitBytes"/> and <see cref="TransientBytes"/> can be.</summary>
    internal const int MaxBytes = 32767;

    /// <summary>
    /// The arena, which is the card's persistent memory, and its collector. The card sets <see cref="HeapOptions.Temps"/>.
    /// Without <see cref="HeapOptions.AutomaticCollection"/>, only object deletion and DELETE free memory.
    /// </summary>
    public HeapOptions Heap { get; set; } = new() { ArenaBytes = 64 * 1024 };

    /// <summary>Where the algorithms come from.</summary>
    public ICryptoProvider Crypto { get; set; } = new ManagedCrypto(new Random());

    /// <summary>The RAM for transient arrays and the APDU buffer, 512 to 32,767 bytes. It is fixed when the card is first made.</summary>
    public int TransientBytes { get; set; } = 4096;

    /// <summary>A transaction's capacity, 64 to 32,767 bytes, fixed when the card is first made. 0 gives a 16th of the arena, within 512 to 2,048.</summary>
    public int CommitBytes { get; set; }

    /// <summary>The bytecodes that one command may run before it is abandoned with 6F00.</summary>
    public int StepLimit { get; set; } = 50_000_000;

    /// <summary>If set, each persistent write is made durable by itself and reported, instead of with the rest of its command.</summary>
    internal IWriteObserver? WriteObserver { get; set; }

    /// <summary>Further API classes. <see cref="Crypto"/> may be an extension too.</summary>
    internal IApiExtension? Api { get; set; }

    /// <summary>Called once the card is powered up, so that a PC can attach its own parts.</summary>
    internal MachineHandler? PoweredUp { get; set; }

    /// <summary>Whether applets are told that the medium is contactless, of type A.</summary>
    internal bool IsContactless { get; set; }

    internal int CommitCapacity => CommitBytes != 0 ? CommitBytes : Bytes.Max(512, Bytes.Min(2048, Heap.ArenaBytes / 16));

    internal void Validate()
    {
        if (TransientBytes < MinTransientBytes || TransientBytes > MaxBytes)
        {
            throw new ArgumentException("the card's RAM must be 512 to 32,767 bytes");
        }

        if (CommitCapacity < MinCommitBytes || CommitCapacity > MaxBytes)
        {
            throw new ArgumentException("the commit buffer must be 64 to 32,767 bytes");
        }

        if (StepLimit < 1)
        {
            throw new ArgumentException("the step limit must be 1 or more");
        }
    }
}
