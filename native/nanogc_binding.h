// Attaches translated code to nanoCLR. The loader finds a table of handlers by the assembly's name alone, so it is given
// a gate: a table whose every entry first checks that the loaded assembly is the one that was translated.
#pragma once

namespace nanogc
{
// An assembly as it was when it was translated.
struct Build
{
    const char *name;
    uint64_t hash;
};

// Makes the frame of a native call an interpreted one, at the start of its method.
static HRESULT Interpret(CLR_RT_StackFrame &frame)
{
    const CLR_RECORD_METHODDEF *method = frame.m_call.m_target;
    if (method->RVA == CLR_EmptyIndex)
    {
        return CLR_E_NOT_SUPPORTED;
    }

    frame.m_nativeMethod = CLR_RT_Thread::Execute_IL;
    frame.m_flags |= CLR_RT_StackFrame::c_MethodKind_Interpreted;
    frame.m_IP = frame.m_IPstart = frame.m_call.m_assm->GetByteCode(method->RVA);
    return CLR_S_RESTART_EXECUTION;
}

static __attribute__((noinline)) HRESULT Stopped(CLR_RT_StackFrame &frame, Stop stop)
{
    switch (stop)
    {
        case Stop::Interpret: return Interpret(frame);
        case Stop::NullReference: return CLR_E_NULL_REFERENCE;
        case Stop::BadIndex: return CLR_E_INDEX_OUT_OF_RANGE;
        case Stop::BadRange: return CLR_E_OUT_OF_RANGE;
        case Stop::BadArgument: return CLR_E_INVALID_PARAMETER;
        case Stop::BadDivision: return CLR_E_DIVIDE_BY_ZERO;
        default: return CLR_E_NOT_SUPPORTED;
    }
}

static NANOGC_INLINE void Return(CLR_RT_StackFrame &, Nothing) {}
static NANOGC_INLINE void Return(CLR_RT_StackFrame &frame, int32_t value) { frame.PushValue().SetInteger(CLR_INT32(value)); }
static NANOGC_INLINE void Return(CLR_RT_StackFrame &frame, int64_t value) { frame.PushValue().SetInteger(CLR_INT64(value)); }
static NANOGC_INLINE void Return(CLR_RT_StackFrame &frame, Cell *value) { frame.PushValue().SetObjectReference(value); }

template <typename Result, Stop (*Enter)(Cell *, Result &)> static HRESULT Handle(CLR_RT_StackFrame &frame)
{
    Result result{};
    const Stop stop = Enter(frame.m_arguments, result);
    NANOGC_REQUIRE(stop == Stop::None, Stopped(frame, stop));
    Return(frame, result);
    return S_OK;
}

// FNV-1a, as PeImage.cs has it.
static uint64_t HashOf(const CLR_RECORD_ASSEMBLY *image)
{
    const uint8_t *bytes = reinterpret_cast<const uint8_t *>(image);
    uint64_t hash = 0xCBF29CE484222325u;
    for (uint32_t index = 0; index < image->TotalSize(); index++)
    {
        hash = (hash ^ bytes[index]) * 0x100000001B3u;
    }

    return hash;
}

// Sets NativeKernel.s_state, where the assembly has it. The values are those of KernelState.
static void Announce(CLR_RT_Assembly *assembly, bool isNative)
{
    CLR_RT_TypeDef_Index type;
    CLR_RT_FieldDef_Index field;
    if (assembly->FindTypeDef("NativeKernel", "NanoGc", type) &&
        assembly->FindFieldDef(assembly->GetTypeDef(type.Type()), "s_state", nullptr, 0, field))
    {
        if (Cell *state = CLR_RT_ExecutionEngine::AccessStaticField(field))
        {
            Store<int32_t>(NumberIn(*state), isNative ? 1 : 2);
        }
    }
}

static bool Bind(int index, CLR_RT_Assembly *assembly, uint64_t hash)
{
    if (assembly == nullptr || HashOf(assembly->m_header) != hash)
    {
        return false;
    }

    CLR_RT_TypeDef_Index first;
    first.Set(assembly->m_idx, 0);
    firstClasses[index] = first.m_data;
    staticFields[index] = assembly->m_pStaticFields;
    return true;
}

// The first call into the assembly, after each start of nanoCLR. It replaces the gate with the handlers, or with nothing.
template <const Build *builds, const CLR_RT_MethodHandler *handlers> static HRESULT Gate(CLR_RT_StackFrame &frame)
{
    CLR_RT_Assembly *assembly = frame.m_call.m_assm;
    bool isNative = true;
    for (int index = 0; isNative && index < NANOGC_ASSEMBLIES; index++)
    {
        isNative = Bind(index, index == 0 ? assembly : g_CLR_RT_TypeSystem.FindAssembly(builds[index].name, nullptr, false), builds[index].hash);
    }

    assembly->m_nativeCode = isNative ? handlers : nullptr;
    Announce(assembly, isNative);
    return Interpret(frame);
}

// The loader does not know a table's length, so the gate must be as long as any build's list of methods.
template <int Length> struct GateTable
{
    CLR_RT_MethodHandler entries[Length];

    explicit constexpr GateTable(CLR_RT_MethodHandler gate) : entries()
    {
        for (CLR_RT_MethodHandler &entry : entries)
        {
            entry = gate;
        }
    }
};
}
