namespace NanoGc.Weaving.Reporting;

/// <summary>Every build error. A number keeps its meaning from one release to the next.</summary>
internal static class Refusals
{
    public static Refusal FieldType(string field, TypeReference type) => new(1,
        $"'{field}' is of type {type.Display()}, which cannot be kept in the arena",
        "Use a number, bool, char, enum, DateTime, TimeSpan, string, [InArena] class or one-dimensional array of these, or keep it in an ordinary class");

    public static Refusal OrdinaryBase(TypeReference type, TypeReference parent) => new(2,
        $"{type.Display()} is in the arena, but its base class {parent.Display()} is not", $"Mark {parent.Display()} [InArena], or derive from a class that is");

    public static Refusal OrdinaryHeir(TypeReference type, TypeReference parent) => new(3,
        $"{type.Display()} is not in the arena, but {parent.Display()}, which it extends or implements, is", $"Make {type.Display()} a class or an interface marked [InArena]");

    public static Refusal Finalizer(TypeReference type) => new(4,
        $"The finalizer of {type.Display()} would have to use the arena, which runs no finalizers and is closed to their thread", "Do this in a Dispose method, and call that");

    public static Refusal RootNotStatic(string field) => new(5,
        $"The root '{field}' is not a plain static field of a non-generic class", "Make it one, without const or [ThreadStatic]");

    public static Refusal StaticInitialiser(TypeReference type) => new(6,
        $"The static initialiser of {type.Display()} uses the arena, but it may run before the heap is open, and at every boot",
        "Assign the field after ObjectHeap.Open, as in 's_device ??= new Device();'");

    public static Refusal Conversion(TypeReference type, TypeReference target) => new(7,
        $"{type.Display()} is in the arena, so it cannot be used as {target.Display()}",
        "Keep it in a variable of an [InArena] class or interface, or wrap it in an ordinary class; to print it, call its ToString()");

    public static Refusal FrameworkGeneric(MemberReference generic) => new(8,
        $"{generic.Display()} is compiled for the platform's heap, so it cannot take a type that is in the arena",
        "Use ArenaList, ArenaQueue, ArenaDictionary, an array, or a generic class or delegate of your own");

    public static Refusal Identity(string member, TypeReference type) => new(9,
        $"{member} needs the platform's identity or type of a {type.Display()}, and an object in the arena has neither",
        "Compare with ==, test types with 'is', override GetHashCode over its fields, and lock on an ordinary object");

    public static Refusal Delegate(MemberReference method) => new(10,
        $"A delegate cannot be bound to {method.Display()}, because the delegate would have to hold or pass an arena object as a platform one",
        "Copy the object to a local variable and use that in a lambda, as in 'var self = this; Run(() => self.Work());'");

    public static Refusal MixedArray(TypeReference type, string platformUse) => new(11,
        $"This {type.Display()} is in the arena, or shares a variable with one that is, but {platformUse}; a copy would hide later writes",
        "Make a second array with 'new', and move the elements with Array.Copy");

    public static Refusal Covariance(TypeReference type, TypeReference target) => new(12,
        $"{type.Display()} cannot be used as {target.Display()}, because an array in the arena does not record its element type", $"Create it as {target.Display()}");

    public static Refusal EscapingRef(string use) => new(13,
        $"A ref into the arena cannot be {use}, because the collector moves what it points at", "Copy the value to a local variable, use that, and assign it back");

    public static Refusal Struct(TypeReference type) => new(14,
        $"The struct {type.Display()} holds arena references, so it can only be a local variable, or an argument or result of a method that is neither virtual nor recursive",
        "Make it a class, or keep its fields apart; in an async method or an iterator, do the work on arena objects in a separate method");

    public static Refusal Generic(MemberReference generic, string why) => new(15,
        $"{generic.Display()} has to be copied for each type argument, but {why}", "Write a version without type parameters");

    public static Refusal Variance(TypeReference generic) => new(15,
        $"{generic.Display()} has to be copied for each type argument, and one copy cannot stand for another", "Remove 'in' and 'out' from its type parameters");

    public static Refusal Key(TypeReference type) => new(16,
        $"{type.Display()} cannot be hashed or compared by a collection in the arena, where an object moves and cannot be passed to Equals(object)",
        "Use a number, an enum or a string as the key, or search with a loop of your own");

    public static Refusal TooLarge(TypeReference type, string why) => new(17,
        $"{type.Display()} has too many fields: {why}", "Move some of them to a second class, or to an array");

    public static Refusal StaticConstructor(TypeReference type) => new(18,
        $"{type.Display()} is in the arena and not sealed, or has a base, so its static constructor would run too early", "Initialise its static fields where they are declared");

    public static Refusal Unsupported(string what) => new(19, $"{what} cannot be used with arena objects", "Move it to a method or a class that uses none");

    public static Refusal NotRewritten(TypeReference type) => new(20,
        $"{type.Display()} is marked [InArena], but its assembly was built without the weaver", "Reference the package NanoGc.Objects from that project, and build it again");

    public static Refusal Unreadable(string problem) => new(21, $"The assembly cannot be rewritten: {problem.TrimEnd('.')}", "Check the project's references, and rebuild it");

    public static Refusal GenericOnDevice(MemberReference generic) => new(22,
        $"{generic.Display()} is generic, which nanoCLR cannot load, and its code is not there to be copied", "Declare a delegate, a class or a method of your own, which may be generic");

    public static Refusal Reimplementation(TypeReference type, TypeReference implemented) => new(23,
        $"{type.Display()} is in the arena, and implements the ordinary interface {implemented.Display()} again after its base class",
        "Take the interface off its list, and override a virtual method of the base class");
}
