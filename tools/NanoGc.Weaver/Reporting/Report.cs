using System.Text.RegularExpressions;

namespace NanoGc.Weaving.Reporting;

/// <summary>Gathers the errors of one run, and finds the line of each.</summary>
internal sealed class Report(string assembly, IReadOnlyList<string> sources)
{
    private readonly List<Diagnostic> _errors = [];
    private readonly Lazy<(string File, string Text)[]> _texts = new(() => [.. sources.Where(File.Exists).Select(file => (file, WithoutComments(File.ReadAllText(file))))]);

    public bool HasErrors => _errors.Count > 0;

    public IReadOnlyList<Diagnostic> Errors =>
        [.. _errors.DistinctBy(error => (error.Code, error.File, error.Line, error.Line == 0 ? error.Message : "")).OrderBy(error => error.File, StringComparer.Ordinal).ThenBy(error => error.Line)];

    public void Add(Refusal refusal, Site site)
    {
        (string file, int line, int column) = Locate(site);
        string within = line == 0 && site.Member is { } member ? $" (in {member.FullName})" : "";
        _errors.Add(new Diagnostic($"NGC{refusal.Number:000}", file, line, column, $"{refusal.Reason}{within}. {refusal.Advice}."));
    }

    /// <summary>Runs a step, and reports its refusal instead of stopping, so that one build shows every error.</summary>
    public void Try(Site site, Action step)
    {
        try
        {
            step();
        }
        catch (RefusedException refused)
        {
            Add(refused.Refusal, site);
        }
    }

    private static string WithoutComments(string text) =>
        Regex.Replace(text, """//[^\n]*|/\*.*?\*/|"(\\.|[^"\\\n])*" """.TrimEnd(), found => Regex.Replace(found.Value, "[^\n]", " "), RegexOptions.Singleline);

    private (string File, int Line, int Column) Locate(Site site)
    {
        SequencePoint? point = site.Point ?? (site.Member as MethodDefinition)?.DebugInformation.SequencePoints.FirstOrDefault(first => !first.IsHidden);
        if (site.Point is null && site.Member is not null && Declaration(site.Member) is { } declared)
        {
            return declared;
        }

        return point is null ? (assembly, 0, 0) : (point.Document.Url, point.StartLine, point.StartColumn);
    }

    /// <summary>Symbols have no lines for types and fields, so those are looked for in the source.</summary>
    private (string, int, int)? Declaration(IMemberDefinition member)
    {
        TypeDefinition type = member as TypeDefinition ?? member.DeclaringType;
        string typeName = Regex.Escape(type.Name.Split('`')[0]);
        string name = member.Name is ".ctor" or ".cctor" or "Finalize" ? typeName : Regex.Escape(Regex.Match(member.Name, @"(?<=^<)\w+|(?<=^[gs]et_)\w+|\w+$").Value);
        foreach ((string file, string text) in _texts.Value.OrderByDescending(source => source.Text.Contains("namespace " + type.Outermost().Namespace, StringComparison.Ordinal)))
        {
            Group found = Regex.Match(text, $@"\b(class|interface|struct|record)\s+(?<name>{typeName})\b").Groups["name"];
            if (found.Success && member is not TypeDefinition)
            {
                found = new Regex($@"(?<=[\w>\]?,]\s+|~){name}\s*[;=,{{(<)]").Match(text, found.Index + found.Length);
            }

            if (found.Success)
            {
                return (file, text.AsSpan(0, found.Index).Count('\n') + 1, found.Index - text.LastIndexOf('\n', found.Index));
            }
        }

        return member.DeclaringType is { } outer && member is not MethodDefinition { DebugInformation.HasSequencePoints: true } ? Declaration(outer) : null;
    }
}
