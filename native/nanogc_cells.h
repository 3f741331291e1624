// Where nanoCLR keeps the values that translated code reads and writes. An object is a row of cells: a header, then
// one for each field. Nothing here allocates, so the platform's collector cannot move an object during a native call.
#pragma once

#include <nanoCLR_Interop.h>
#include <nanoCLR_Runtime.h>

#define NANOGC_INLINE inline __attribute__((always_inline))

namespace nanogc
{
using Cell = CLR_RT_HeapBlock;

// For each assembly that the code uses; set when it is attached. An assembly's static fields never move.
static Cell *staticFields[NANOGC_ASSEMBLIES];
static uint32_t firstClasses[NANOGC_ASSEMBLIES];

static NANOGC_INLINE Cell *StaticsOf(int assembly) { return staticFields[assembly]; }
static NANOGC_INLINE void *NumberIn(Cell &cell) { return &cell.NumericByRef(); }
static NANOGC_INLINE Cell *ReferenceIn(Cell &cell) { return cell.Dereference(); }
static NANOGC_INLINE void SetReferenceIn(Cell &cell, Cell *object) { cell.SetObjectReference(object); }
static NANOGC_INLINE uint32_t ClassOf(Cell *object, int assembly) { return object->ObjectCls().m_data - firstClasses[assembly]; }
static NANOGC_INLINE uint32_t LengthOf(Cell *array) { return static_cast<CLR_RT_HeapBlock_Array *>(array)->m_numOfElements; }
static NANOGC_INLINE uint8_t *ElementsOf(Cell *array) { return static_cast<CLR_RT_HeapBlock_Array *>(array)->GetFirstElement(); }
}
