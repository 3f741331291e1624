#if NANOFRAMEWORK_1_0
namespace System.Collections.Generic;

/// <summary>A dictionary does not have a key. CoreLibrary lacks this class, and one source must catch it on both platforms.</summary>
/// <param name="message">What was missing.</param>
public sealed class KeyNotFoundException(string message) : SystemException(message);
#endif
