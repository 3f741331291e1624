using System;

namespace NanoGc;

/// <summary>
/// Marks the kernel: the code that can be translated to C++. It calls only itself, and neither allocates, throws nor
/// recurses, constructors apart. Everything else is the shell, which has the signals, audits, errors and storage.
/// A marked method of a shell class may reach a throw or the shell, but only after effects that are safe to repeat.
/// </summary>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Method, Inherited = false)]
internal sealed class KernelAttribute : Attribute
{
}
