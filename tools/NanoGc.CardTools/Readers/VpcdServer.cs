using System.Buffers.Binary;
using System.Net;
using System.Net.Sockets;
using NanoGc.Host;

namespace NanoGc.CardTools.Readers;

/// <summary>
/// Offers a card to vpcd, the virtual PC/SC reader. A message is a two-byte length and a payload: one control byte, or an APDU.
/// </summary>
internal sealed class VpcdServer(ICardReader card, Action<byte[], byte[]> onCommand)
{
    public const int DefaultPort = 35963;

    private const byte PowerOff = 0;
    private const byte PowerOn = 1;
    private const byte Reset = 2;
    private const byte GetAtr = 4;

    // Linux's TCP_QUICKACK. vpcd sends a length and its payload apart, and a delayed acknowledgement holds up the payload.
    private const int QuickAck = 12;

    // vpcd 3.3 cannot have an empty slot. An ATR that is too long fails the power-up, and PC/SC reports an unresponsive card.
    private static readonly byte[] NoAtr = new byte[2 * Hex.MaxAtrBytes];

    private byte[] _atr = [];

    /// <summary>Listens until cancelled. vpcd has two slots and stops pcscd unless both answer, so the next port has a card that cannot be powered up.</summary>
    public async Task ListenAsync(IPEndPoint address, Action onListening, CancellationToken stop)
    {
        _atr = card.Reset();
        using TcpListener first = Listen(address);
        using TcpListener second = Listen(new IPEndPoint(address.Address, address.Port + 1));
        onListening();
        using var either = CancellationTokenSource.CreateLinkedTokenSource(stop);
        Task[] slots = [AcceptAsync(first, Answer, either.Token), AcceptAsync(second, AnswerAsSpare, either.Token)];
        await Task.WhenAny(slots);
        await either.CancelAsync();
        await Task.WhenAll(slots);
    }

    /// <summary>Connects to a vpcd that listens, and serves it until either side stops.</summary>
    public async Task ConnectAsync(IPEndPoint address, Action onConnected, CancellationToken stop)
    {
        _atr = card.Reset();
        using var socket = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
        try
        {
            socket.Connect(address);
        }
        catch (SocketException error)
        {
            throw new InputException($"{address}: cannot connect to vpcd ({error.Message}); is pcscd running?", error);
        }

        onConnected();
        await ServeAsync(socket, Answer, stop);
    }

    private static TcpListener Listen(IPEndPoint address)
    {
        var listener = new TcpListener(address);
        try
        {
            listener.Start();
            return listener;
        }
        catch (SocketException error)
        {
            listener.Dispose();
            throw new InputException($"{address}: cannot listen there ({error.Message}); if vpcd itself is listening, use --connect", error);
        }
    }

    private async Task AcceptAsync(TcpListener listener, Func<byte[], byte[]?> answer, CancellationToken stop)
    {
        try
        {
            while (true)
            {
                using Socket socket = await listener.AcceptSocketAsync(stop);
                await ServeAsync(socket, answer, stop);

                // The card has left the reader.
                answer([PowerOff]);
            }
        }
        catch (OperationCanceledException)
        {
            // Asked to stop.
        }
    }

    private async Task ServeAsync(Socket socket, Func<byte[], byte[]?> answer, CancellationToken stop)
    {
        socket.NoDelay = true;
        await using var stream = new NetworkStream(socket);
        while (await ReceiveAsync(stream, stop) is { } message)
        {
            if (answer(message) is not { } reply)
            {
                continue;
            }

            try
            {
                await stream.WriteAsync((byte[])[(byte)(reply.Length >> 8), (byte)reply.Length, .. reply], stop);
            }
            catch (Exception error) when (error is IOException or OperationCanceledException)
            {
                return;
            }

            if (answer == Answer)
            {
                card.Rest();
            }
        }
    }

    // Null when the connection has ended.
    private static async Task<byte[]?> ReceiveAsync(NetworkStream stream, CancellationToken stop)
    {
        try
        {
            byte[] length = new byte[2];
            await stream.ReadExactlyAsync(length, stop);
            if (OperatingSystem.IsLinux())
            {
                stream.Socket.SetRawSocketOption((int)SocketOptionLevel.Tcp, QuickAck, BitConverter.GetBytes(1));
            }

            byte[] message = new byte[BinaryPrimitives.ReadUInt16BigEndian(length)];
            await stream.ReadExactlyAsync(message, stop);
            return message;
        }
        catch (Exception error) when (error is IOException or SocketException or OperationCanceledException)
        {
            return null;
        }
    }

    private byte[]? Answer(byte[] message)
    {
        switch (message)
        {
            case [PowerOff or PowerOn or Reset]:
                _atr = card.Reset();
                return null;
            case [GetAtr]:
                return _atr;
            case [] or [_]:
                return null;
            default:
                byte[] response = card.Transmit(message);
                onCommand(message, response);
                return response;
        }
    }

    private static byte[]? AnswerAsSpare(byte[] message) => message is [GetAtr] ? NoAtr : message.Length > 1 ? [0x6D, 0x00] : null;
}
