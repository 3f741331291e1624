namespace NanoGc.Weaving.Reporting;

/// <summary>A build error. Its text is in the form that MSBuild and editors recognise.</summary>
internal sealed record Diagnostic(string Code, string File, int Line, int Column, string Message)
{
    public override string ToString() => $"{File}{(Line > 0 ? $"({Line},{Column})" : "")}: error {Code}: {Message}";
}

/// <summary>Something that cannot be rewritten: why, and what to write instead.</summary>
internal sealed record Refusal(int Number, string Reason, string Advice)
{
    public RefusedException Exception() => new(this);
}

/// <summary>Carries a refusal out to the code that knows where it is.</summary>
internal sealed class RefusedException(Refusal refusal) : Exception(refusal.Reason)
{
    public Refusal Refusal { get; } = refusal;
}

/// <summary>A place in the user's source: a statement, or failing that a declaration.</summary>
internal sealed record Site(IMemberDefinition? Member, SequencePoint? Point = null);
