namespace NanoGc.Card.Api;

/// <summary>Hears of each NO_SUCH_ALGORITHM that the API throws, whether or not the applet catches it.</summary>
internal interface IRefusalObserver
{
    /// <summary>Gives the handle of the API method that refused, and the stack index of its first argument.</summary>
    void Refused(JavaCardMachine machine, int method, int first);
}
