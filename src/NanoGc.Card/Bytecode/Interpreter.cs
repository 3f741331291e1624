using NanoGc.Card.Api;
using NanoGc.Card.Loading;
using NanoGc.Card.Memory;

namespace NanoGc.Card.Bytecode;

/// <summary>
/// Runs bytecode from the arena. This part has the calls, returns and exceptions. An exception that an applet throws
/// is only a flag and a temp, so it allocates nothing; those that the card raises travel as a <see cref="JavaException"/>.
/// </summary>
internal sealed partial class Interpreter
{
    /// <summary>What an instruction's array type is above the same type in <see cref="Layout"/>.</summary>
    public const int ArrayTypeBias = 8;

    private const int MaxDepth = 64;
    private const int FrameInts = 4;
    private const int ExtendedHeader = 0x80;
    private const int AbstractMethod = 0x40;

    // About what a platform exception costs in bytecodes, so that a loop of them also meets the limit in good time.
    private const int RaiseSteps = 2000;

    private readonly JavaCardMachine _machine;
    private readonly CardHeap _memory;
    private readonly WordStack _stack;
    private readonly JavaObjects _objects;
    private readonly JavaArrays _arrays;
    private readonly Firewall _firewall;
    private readonly PackageTable _packages;
    private readonly ClassTable _classes;
    private readonly NativeMethods _natives;
    private readonly byte[] _code;
    private readonly long[] _words;

    // The callers' registers, out of bytecode's reach.
    private readonly int[] _frames = new int[MaxDepth * FrameInts];
    private int _depth;

    // The running method's package, as the hot loop left it.
    private Package _package = null!;
    private int _slot;
    private int _pc;
    private int _locals;
    private int _operands;
    private int _stepsLeft;
    private int _stepLimit;
    private int _chargedSteps;
    private bool _isThrowing;

    public Interpreter(JavaCardMachine machine)
    {
        _machine = machine;
        _memory = machine.Memory;
        _stack = machine.Stack;
        _objects = machine.Objects;
        _arrays = machine.Arrays;
        _firewall = machine.Firewall;
        _packages = machine.Packages;
        _classes = machine.Classes;
        _code = machine.Memory.Heap.Bytes;
        _words = machine.Stack.Words;
        _natives = new NativeMethods(machine);
    }

    /// <summary>The instructions run since <see cref="Start"/>.</summary>
    public int Bytecodes => _stepLimit - _stepsLeft - _chargedSteps;

    /// <summary>A byte of the running instruction, packed like a method handle; none outside bytecode.</summary>
    public int Location => _depth > 0 ? MethodHandle.OfCode(_slot, _pc - 1) : CardFault.None;

    /// <summary>Where the last exception was thrown.</summary>
    public int ThrownAt { get; private set; }

    public NativeMethods Natives => _natives;

    /// <summary>Starts a command.</summary>
    public void Start(int stepLimit)
    {
        _stepsLeft = _stepLimit = stepLimit;
        _chargedSteps = _memory.UnchargedSteps = 0;
    }

    /// <summary>Drops every frame, after a fault.</summary>
    public void Abandon()
    {
        _depth = 0;
        _stack.Clear();
        TakeThrown();
        _firewall.Owner = _firewall.PreviousOwner = Firewall.Runtime;
    }

    /// <summary>Counts work that is not bytecode against the step limit.</summary>
    public void Charge(int steps)
    {
        steps = Bytes.Max(0, Bytes.Min(steps, _stepsLeft));
        _stepsLeft -= steps;
        _chargedSteps += steps;
    }

    /// <summary>Calls a method on the words at the stack's top, which its result replaces. False if it threw.</summary>
    public bool Call(int method, int arguments)
    {
        int depth = _depth;
        int top = _stack.Top - arguments;
        try
        {
            Invoke(CheckArguments(method, arguments));
        }
        catch (JavaException raised)
        {
            Raise(raised);
        }

        while (_depth > depth)
        {
            try
            {
                while (_depth > depth)
                {
                    if (_memory.UnchargedSteps != 0)
                    {
                        Charge(_memory.UnchargedSteps);
                        _memory.UnchargedSteps = 0;
                    }

                    if (_isThrowing)
                    {
                        HandleOrLeave();
                    }
                    else
                    {
                        Execute(RunCommonInstructions(depth + 1));
                    }
                }
            }
            catch (JavaException raised)
            {
                Raise(raised);
            }
        }

        if (_isThrowing)
        {
            _stack.Top = top;
        }

        return !_isThrowing;
    }

    /// <summary>Like <see cref="Call"/>, as another applet, which sees nothing of the stack but its arguments.</summary>
    public bool CallAs(int owner, int method, int arguments)
    {
        int caller = _firewall.Owner;
        int previous = _firewall.PreviousOwner;
        int hidden = _stack.Hide(arguments);

        // Applets of one package share a context, so a call between them is no switch.
        _firewall.PreviousOwner = _firewall.IsCurrentContext(owner) ? previous : caller;
        _firewall.Owner = owner;
        bool returned = Call(method, arguments);
        _firewall.Owner = caller;
        _firewall.PreviousOwner = previous;
        _stack.Reveal(hidden);
        return returned;
    }

    public void Throw(long exception)
    {
        _memory.Heap.SetTemp(Temps.Thrown, (Ref)exception);
        _isThrowing = true;
        ThrownAt = Location;
    }

    public long TakeThrown()
    {
        long thrown = (long)_memory.Heap.GetTemp(Temps.Thrown);
        _memory.Heap.SetTemp(Temps.Thrown, Ref.Null);
        _isThrowing = false;
        return thrown;
    }

    private void Raise(JavaException raised)
    {
        Charge(RaiseSteps);
        Throw(_machine.Runtime.Exception(raised.Class, raised.Reason));
    }

    private int CheckArguments(int method, int arguments)
    {
        if (method == MethodHandle.None)
        {
            throw CardFault.BadBytecode("it called a method that the object's class lacks");
        }

        int expected = _packages.ArgumentsOf(method);
        return expected == arguments || expected < 0 ? method : throw CardFault.BadBytecode("it called a method with the wrong number of arguments");
    }

    private void Invoke(int method)
    {
        if (method < ClassTable.FirstLoadedSlot << 16)
        {
            _natives.Invoke(method);
        }
        else
        {
            Enter(_packages.Locate(method >> 16), method & 0xFFFF);
        }
    }

    [Kernel]
    private void Enter(Package package, int offset)
    {
        byte[] code = _code;
        int header = package.CodeAddress + offset;
        int flags = code[header];
        bool isExtended = (flags & ExtendedHeader) != 0;
        int top = _stack.Top;
        int locals = top - (isExtended ? code[header + 2] : code[header + 1] >> 4);
        int operands = top + (isExtended ? code[header + 3] : code[header + 1] & 15);
        if ((flags & AbstractMethod) != 0 || locals < 0)
        {
            throw CardFault.BadBytecode(locals < 0 ? "it called a method without its arguments" : "it called an abstract method");
        }

        if (_depth == MaxDepth || operands + (isExtended ? code[header + 1] : flags & 15) > WordStack.Capacity)
        {
            throw CardFault.StackOverflow();
        }

        int[] frames = _frames;
        int frame = _depth++ * FrameInts;
        frames[frame] = _slot;
        frames[frame + 1] = _pc;
        frames[frame + 2] = _locals;
        frames[frame + 3] = _operands;
        _slot = package.Slot;
        _pc = offset + (isExtended ? 4 : 2);
        _locals = locals;
        _stack.Top = _operands = operands;

        // A local left over from an earlier call would keep its object alive.
        while (top < operands)
        {
            _words[top++] = 0;
        }
    }

    [Kernel]
    private void Return(int resultWords)
    {
        int to = _locals;
        for (int from = _stack.Top - resultWords; resultWords > 0; resultWords--)
        {
            _words[to++] = _words[from++];
        }

        _stack.Top = to;
        int[] frames = _frames;
        int frame = --_depth * FrameInts;
        _slot = frames[frame];
        _pc = frames[frame + 1];
        _locals = frames[frame + 2];
        _operands = frames[frame + 3];
    }

    private void InvokeVirtual(int index)
    {
        int constant = _package.Pool[index];
        int arguments = (constant >> 8) & 0xFF;
        if (arguments == ConstantPoolLinker.MissingMethod)
        {
            throw CardFault.Missing(MethodHandle.OfApi(ApiAncestor(constant >> 16), constant & 0xFF));
        }

        long target = _words[_stack.Top - arguments];
        int at = _objects.AddressOf(target);
        int owner = _code[at + Layout.OwnerAt];
        bool isOwn = owner == _firewall.Owner;
        if (!isOwn)
        {
            _firewall.CheckUse(_code[at], owner);
        }

        CardClass type = _objects.ClassOf(target);
        if (_package.LastClasses[index] == type.Id && MethodHandle.IsApi(_package.LastMethods[index]))
        {
            _natives.Invoke(_package.LastMethods[index]);
            return;
        }

        CardClass declared = type.Id == constant >> 16 ? type : _classes.Get(constant >> 16);
        if (type != declared && (declared.IsInterface || !type.IsA(declared)))
        {
            throw CardFault.BadBytecode("it called a method of another class");
        }

        int method = CheckArguments(type.FindMethod(declared, constant & 0xFF), arguments);
        _package.LastClasses[index] = (short)type.Id;
        _package.LastMethods[index] = method;
        if (isOwn || MethodHandle.IsApi(method))
        {
            Invoke(method);
        }
        else
        {
            // Another instance of the same applet: its objects' methods run as it.
            CallAs(owner, method, arguments);
        }
    }

    private void InvokeInterface(int arguments, CardClass wanted, int token)
    {
        long target = _words[_stack.Top - arguments];
        int owner = _objects.OwnerOf(target);
        CardClass type = _objects.ClassOf(target);
        bool isOpen = _firewall.MayUse(_objects.KindOf(target), owner);
        if (!isOpen && (!wanted.IsShareable || !type.IsA(wanted) || _machine.IsBusyElsewhere(owner)))
        {
            throw JavaException.Of(ClassId.SecurityException);
        }

        int method = type.FindInterfaceMethod(wanted, token);
        if (owner == _firewall.Owner || (isOpen && MethodHandle.IsApi(method)))
        {
            Invoke(CheckArguments(method, arguments));
        }
        else
        {
            CallAs(owner, method, arguments);
        }
    }

    private int ApiAncestor(int classId)
    {
        CardClass type = _classes.Get(classId);
        while (type.Id >> 8 >= ClassTable.FirstLoadedSlot)
        {
            type = type.Super!;
        }

        return type.Id;
    }

    // The handlers are in order, innermost first. _pc has passed the instruction's first byte, and at most its last.
    private void HandleOrLeave()
    {
        Package package = _packages.Locate(_slot);
        long thrown = (long)_memory.Heap.GetTemp(Temps.Thrown);
        int handler = package.CodeAddress + 1;
        for (int left = _code[package.CodeAddress]; left > 0; left--, handler += 8)
        {
            int start = Bytes.U16(_code, handler);
            if (_pc <= start || _pc > start + (Bytes.U16(_code, handler + 2) & 0x7FFF))
            {
                continue;
            }

            int caught = Bytes.U16(_code, handler + 6);
            if (caught == 0 || _objects.IsInstance(thrown, package.Pool[caught]))
            {
                _pc = Bytes.U16(_code, handler + 4);
                _stack.Top = _operands;
                _stack.Push(TakeThrown());
                return;
            }
        }

        Return(0);
    }
}
