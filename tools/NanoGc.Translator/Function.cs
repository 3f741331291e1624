using Mono.Cecil;

namespace NanoGc.Translator;

/// <summary>A C++ function for a method. It returns a Stop, and gives the method's result through its last parameter.</summary>
/// <param name="Method">The method.</param>
/// <param name="Name">Its name in C++.</param>
/// <param name="Parameters">Their types as on the evaluation stack, with <c>this</c> first.</param>
/// <param name="Result">The same for the result.</param>
internal sealed record Function(MethodDefinition Method, string Name, IReadOnlyList<CppType> Parameters, CppType Result)
{
    /// <summary>Whether it can stop and ask for the interpreter.</summary>
    public bool Leaves { get; set; }

    public string Heading => $"[[maybe_unused]] static Stop {Name}({string.Concat(Parameters.Select((type, index) => $"[[maybe_unused]] {type.Declare(Argument(index))}, "))}[[maybe_unused]] {Result.Declare("&result")})";

    public string Argument(int index) => Method.HasThis && index == 0 ? "self" : $"{Identifier(Method.Parameters[Method.HasThis ? index - 1 : index].Name)}_";

    public string Call(IEnumerable<string> arguments, string result = "result") => $"{Name}({string.Join(", ", arguments.Append(result))})";

    public static string Identifier(string name) => string.Concat(name.Select(letter => char.IsAsciiLetterOrDigit(letter) ? letter : '_'));
}
