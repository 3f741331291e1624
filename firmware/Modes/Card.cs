using System;
using System.IO.Ports;
using nanoFramework.Hardware.Esp32;
using NanoGc.Board;
using NanoGc.Board.Card;
using NanoGc.Card.Ciphers;
using NanoGc.Card.Serial;

namespace NanoGc.Firmware;

internal static partial class Program
{
    private static StoppedCard? s_stopped;

    static partial void TellHost(string ending)
    {
        if (Mode.Port is { } port)
        {
            s_stopped ??= new StoppedCard(port, ending);
            while (s_stopped.Poll())
            {
            }
        }
    }
}

internal static class Mode
{
    public static ISerialPort? Port { get; private set; }

    public static void Run(Startup startup)
    {
        Port = new Com2(startup.Profile);
        new CardLoop(startup, Port, new BoardCrypto(new Random(), new NativeAes())).Run(long.MaxValue);
    }

    // The debugger owns COM1.
    private sealed class Com2 : ISerialPort
    {
        private readonly SerialPort _port;

        public Com2(BoardProfile profile)
        {
            Configuration.SetPinFunction(profile.SerialTxPin, DeviceFunction.COM2_TX);
            Configuration.SetPinFunction(profile.SerialRxPin, DeviceFunction.COM2_RX);
            _port = new SerialPort("COM2", CardLoop.Baud) { ReadBufferSize = CardLoop.ReceiveBufferBytes };
            _port.Open();
        }

        // SerialPort.Read waits for its whole count, so it is asked only for what is there.
        public int Read(byte[] buffer, int offset, int count)
        {
            int waiting = _port.BytesToRead;
            return waiting > 0 ? _port.Read(buffer, offset, waiting < count ? waiting : count) : 0;
        }

        public void Write(byte[] buffer, int offset, int count) => _port.Write(buffer, offset, count);
    }
}
