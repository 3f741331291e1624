using System.IO.Hashing;
using NanoGc.Card.Loading;
using NanoGc.CardTools.Caps;
using NanoGc.CardTools.Readers;
using NanoGc.CardTools.Running;
using NanoGc.Tests.Card;
using NanoGc.Tests.Support;

namespace NanoGc.Tests.Native;

/// <summary>The card's translated bytecode loop against the C#, on sound applets and on ones whose code is mutated.</summary>
public class CardKernelTests(CardKernelTests.Runtime runtime) : IClassFixture<CardKernelTests.Runtime>
{
    public sealed class Runtime() : MixedRuntime("NanoGc.Card");

    [SkippableTheory]
    [InlineData("workload", "workload.apdu", CollectorKind.MarkSweep)]
    [InlineData("purse", "payments.apdu", CollectorKind.Copying)]
    public void Commands_give_the_same_responses_counts_and_images(string applet, string commands, CollectorKind collector)
    {
        Assert.Equal(runtime.Run(Play, natively: false, applet, commands, (int)collector), runtime.Run(Play, natively: true, applet, commands, (int)collector));
        Assert.Contains(Stop.None, runtime.Stops.Keys);
        Assert.Contains(Stop.Interpret, runtime.Stops.Keys);
    }

    private static List<string> Play(string applet, string commands, int collector)
    {
        var card = new TestCard(new CardSettings { Collector = (CollectorKind)collector, StepLimit = 1500, ArenaBytes = 16 * 1024 });
        CapFile cap = Applets.Read(applet);
        byte[][] script = [.. CardTools.ApduScript.Read(Applets.PathOf($"{applet}/{commands}")).Steps.Select(step => step.Apdu).OfType<byte[]>()];
        (byte[] blank, byte[] code) = (card.Stored, [.. cap.Contents(Component.Method)]);
        List<string> trace = [];
        for (int seed = 0; seed < Depth.Times(12); seed++)
        {
            var random = new Random(seed);
            byte[] file = cap.LoadFile;
            int start = file.AsSpan().IndexOf(code);
            for (int changes = seed % 4; changes > 0; changes--)
            {
                file[start + random.Next(code.Length)] += (byte)random.Next(-2, 3);
            }

            card.Stored = blank;
            trace.Add(card.SendAll([.. ManagementApdus.Load(cap.Aid, file), new Deployment(cap, []).Commands.Last()]));
            foreach (byte[] command in script)
            {
                string response = Convert.ToHexString(card.Transmit(command));
                trace.Add($"{response} after {card.Card.Machine.Interpreter.Bytecodes} bytecodes, image {Crc32.HashToUInt32(card.Stored):X8}");
            }
        }

        return trace;
    }
}
