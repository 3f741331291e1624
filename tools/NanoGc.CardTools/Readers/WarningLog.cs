namespace NanoGc.CardTools.Readers;

/// <summary>Something to tell the user of a command, whatever its status word.</summary>
/// <param name="Key">The same each time that one instruction does one thing.</param>
/// <param name="IsHazard">It works here and may not on a real card. Otherwise the card refused an algorithm.</param>
internal sealed record CardWarning(string Text, string Key, bool IsHazard);

/// <summary>Prints each of a card's warnings once, however often an applet repeats what it does.</summary>
internal sealed class WarningLog(TextWriter writer)
{
    private readonly HashSet<string> _printed = [];

    public bool HasHazard { get; private set; }

    /// <summary>Prints what the card has to say of its last command, after a word on which command that was.</summary>
    public void Print(ICardReader card, string command)
    {
        foreach (CardWarning warning in card.TakeWarnings().Where(warning => _printed.Add(warning.Key)))
        {
            HasHazard |= warning.IsHazard;
            writer.WriteLine($"{command}: warning: {warning.Text}");
        }
    }
}
