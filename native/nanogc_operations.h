// The only ways in which translated code reaches memory. Each checks what the interpreter checks, so no argument and
// no content of an arena can lead outside an array. Include it after a header that defines Cell, as nanogc_cells.h does.
#pragma once

#include <stdint.h>

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "Narrow numbers are read from the start of a cell.");

#define NANOGC_REQUIRE(condition, reason) do { if (__builtin_expect(!(condition), 0)) return reason; } while (false)
#define NANOGC_TRY(call) do { const Stop stop = (call); NANOGC_REQUIRE(stop == Stop::None, stop); } while (false)

namespace nanogc
{
// Why a method did not return. All but the first two become the exception that the interpreter would have thrown.
enum class Stop : int
{
    None,
    Interpret,
    NullReference,
    BadIndex,
    BadRange,
    BadArgument,
    BadDivision,
    UnknownClass,
};

// The result of a method that has none.
struct Nothing
{
};

// Cells and array elements are aligned to four bytes at most.
template <typename T> static NANOGC_INLINE T Load(const void *place)
{
    T value;
    __builtin_memcpy(&value, __builtin_assume_aligned(place, sizeof(T) < 4 ? sizeof(T) : 4), sizeof(T));
    return value;
}

template <typename T> static NANOGC_INLINE void Store(void *place, T value)
{
    __builtin_memcpy(__builtin_assume_aligned(place, sizeof(T) < 4 ? sizeof(T) : 4), &value, sizeof(T));
}

template <typename T> static NANOGC_INLINE Stop FindElement(Cell *array, int32_t index, void *&place)
{
    NANOGC_REQUIRE(array != nullptr, Stop::NullReference);
    NANOGC_REQUIRE(uint32_t(index) < LengthOf(array), Stop::BadIndex);
    place = ElementsOf(array) + sizeof(T) * uint32_t(index);
    return Stop::None;
}

static NANOGC_INLINE bool HasRange(Cell *array, int32_t start, int32_t count)
{
    return (start | count) >= 0 && uint32_t(start) + uint32_t(count) <= LengthOf(array);
}

template <typename T> static inline Stop ArrayCopy(Cell *from, int32_t fromStart, Cell *to, int32_t toStart, int32_t count)
{
    NANOGC_REQUIRE(from != nullptr && to != nullptr, Stop::NullReference);
    if (count != 0)
    {
        NANOGC_REQUIRE(HasRange(from, fromStart, count) && HasRange(to, toStart, count), Stop::BadRange);
        __builtin_memmove(ElementsOf(to) + sizeof(T) * uint32_t(toStart), ElementsOf(from) + sizeof(T) * uint32_t(fromStart), sizeof(T) * uint32_t(count));
    }

    return Stop::None;
}

template <typename T> static inline Stop ArrayClear(Cell *array, int32_t start, int32_t count)
{
    NANOGC_REQUIRE(array != nullptr, Stop::NullReference);
    NANOGC_REQUIRE(HasRange(array, start, count), Stop::BadRange);
    __builtin_memset(ElementsOf(array) + sizeof(T) * uint32_t(start), 0, sizeof(T) * uint32_t(count));
    return Stop::None;
}

// BitConverter's reads, which may be at any alignment.
template <typename T, typename Result> static NANOGC_INLINE Stop FromBytes(Cell *bytes, int32_t start, Result &result)
{
    NANOGC_REQUIRE(bytes != nullptr, Stop::NullReference);
    NANOGC_REQUIRE(HasRange(bytes, start, sizeof(T)), uint32_t(start) < LengthOf(bytes) ? Stop::BadArgument : Stop::BadRange);
    T value;
    __builtin_memcpy(&value, ElementsOf(bytes) + start, sizeof(T));
    result = value;
    return Stop::None;
}
}
