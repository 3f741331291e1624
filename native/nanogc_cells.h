// Where nanoCLR keeps the values that translated code reads and writes. An object is a row of cells: a header, then
// one for each field. Nothing here allocates, so the platform's collector cannot move an object during a native call.
#pragma once

#include <nanoCLR_Interop.h>
#include <nanoCLR_Runtime.h>

#define NANOGC_INLINE inline __attribute__((always_inline))

namespace nanogc
{
using Cell = CLR_RT_HeapBlock;

// Set when the kernel is attached. Neither an assembly nor its static fields ever move.
static Cell *staticFields;
static uint32_t firstClass;

static NANOGC_INLINE void *NumberIn(Cell &cell) { return &cell.NumericByRef(); }
static NANOGC_INLINE Cell *ReferenceIn(Cell &cell) { return cell.Dereference(); }
static NANOGC_INLINE void SetReferenceIn(Cell &cell, Cell *object) { cell.SetObjectReference(object); }
static NANOGC_INLINE uint32_t ClassOf(Cell *object) { return object->ObjectCls().m_data - firstClass; }
static NANOGC_INLINE uint32_t LengthOf(Cell *array) { return static_cast<CLR_RT_HeapBlock_Array *>(array)->m_numOfElements; }
static NANOGC_INLINE uint8_t *ElementsOf(Cell *array) { return static_cast<CLR_RT_HeapBlock_Array *>(array)->GetFirstElement(); }
}
