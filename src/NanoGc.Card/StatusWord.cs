namespace NanoGc.Card;

/// <summary>The ISO 7816-4 status words that the card itself answers with.</summary>
internal static class StatusWord
{
    public const int Success = 0x9000;
    public const int Warning = 0x6200;
    public const int WrongLength = 0x6700;
    public const int ChannelNotSupported = 0x6881;
    public const int SecurityNotSatisfied = 0x6982;
    public const int ConditionsNotSatisfied = 0x6985;
    public const int SelectFailed = 0x6999;
    public const int WrongData = 0x6A80;
    public const int FunctionNotSupported = 0x6A81;
    public const int FileNotFound = 0x6A82;
    public const int NotEnoughMemory = 0x6A84;
    public const int WrongParameters = 0x6A86;
    public const int DataNotFound = 0x6A88;
    public const int InstructionNotSupported = 0x6D00;
    public const int ClassNotSupported = 0x6E00;
    public const int Unknown = 0x6F00;

    /// <summary>Whether the command was aborted, so that its response carries no data. Warnings and 61xx do not abort.</summary>
    public static bool Aborts(int status) => status >= 0x6400 && status <= 0x6FFF;
}
