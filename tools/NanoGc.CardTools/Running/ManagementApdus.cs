using NanoGc.Card.Management;
using NanoGc.CardTools.Caps;
using static NanoGc.CardTools.GlobalPlatform.Tlv;

namespace NanoGc.CardTools.Running;

/// <summary>The card manager's commands.</summary>
internal static class ManagementApdus
{
    private const int BlockBytes = 255;

    public static byte[] Select(byte[] aid) => [0x00, 0xA4, 0x04, 0x00, .. Counted(aid)];

    public static IEnumerable<byte[]> Load(CapFile cap) => Load(cap.Aid, cap.LoadFile);

    /// <summary>INSTALL [for load], then the LOAD blocks.</summary>
    public static IEnumerable<byte[]> Load(byte[] packageAid, byte[] components, int blockBytes = BlockBytes)
    {
        yield return Command(CardManager.InsInstall, CardManager.ForLoad, 0, [.. Counted(packageAid), 0, 0, 0, 0]);
        int length = components.Length;
        byte[][] blocks = [.. ((byte[])[0xC4, 0x83, (byte)(length >> 16), (byte)(length >> 8), (byte)length, .. components]).Chunk(blockBytes)];
        for (int i = 0; i < blocks.Length; i++)
        {
            yield return Command(CardManager.InsLoad, i == blocks.Length - 1 ? CardManager.LastBlock : 0, i, blocks[i]);
        }
    }

    public static byte[] Install(byte[] packageAid, byte[] appletAid, byte[] instanceAid, byte[] parameters, byte[]? privileges = null) => Command(
        CardManager.InsInstall,
        CardManager.ForInstallAndSelect,
        0,
        [.. Counted(packageAid), .. Counted(appletAid), .. Counted(instanceAid), .. Counted(privileges ?? [0]), .. Counted([CardManager.ParametersTag, .. Counted(parameters)]), 0]);

    public static byte[] Delete(byte[] aid, bool withApplets) =>
        Command(CardManager.InsDelete, 0, withApplets ? CardManager.WithRelated : 0, [CardManager.AidTag, .. Counted(aid)]);

    public static byte[] List(int subject, bool continued) =>
        Command(CardManager.InsGetStatus, subject, StatusList.Tagged | (continued ? StatusList.Continued : 0), [CardManager.AidTag, 0]);

    private static byte[] Command(int ins, int p1, int p2, byte[] data) => [CardManager.Cla, (byte)ins, (byte)p1, (byte)p2, .. Counted(data)];
}
