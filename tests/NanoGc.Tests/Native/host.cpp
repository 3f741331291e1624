// Runs translated code without nanoCLR, for NativeHost.cs. A request is an entry's number and some blocks of memory; the
// reply is how the call ended and the same blocks. Each block is allocated alone, so the sanitizer sees any step outside it.
#include <stdint.h>

#define NANOGC_INLINE inline

namespace nanogc
{
// A reference is the number of a block. Block 0 is null, 1 the arguments, and the assemblies' static fields follow.
union Cell {
    int64_t number;
    struct { uint16_t block, type; uint32_t length; } header;
};

// Not static, so that a build with no main still has to assume that it is set.
Cell **blocks;

static inline Cell *StaticsOf(int assembly) { return blocks[2 + assembly]; }
static inline void *NumberIn(Cell &cell) { return &cell.number; }
static inline Cell *ReferenceIn(Cell &cell) { return blocks[cell.number]; }
static inline void SetReferenceIn(Cell &cell, Cell *object) { cell.number = object ? object->header.block : 0; }
static inline uint32_t ClassOf(Cell *object, int) { return object->header.type; }
static inline uint32_t LengthOf(Cell *array) { return array->header.length; }
static inline uint8_t *ElementsOf(Cell *array) { return reinterpret_cast<uint8_t *>(array + 1); }
}

#include "nanogc_operations.h"
#include "kernel.h"

namespace nanogc
{
static inline void Return(Cell &, Nothing) {}
static inline void Return(Cell &cell, int64_t value) { cell.number = value; }
static inline void Return(Cell &cell, Cell *value) { SetReferenceIn(cell, value); }

template <typename Result, Stop (*Enter)(Cell *, Result &)> static Stop Handle(Cell &answer)
{
    Result result{};
    const Stop stop = Enter(blocks[1], result);
    Return(answer, result);
    return stop;
}

extern Stop (*const entries[])(Cell &);
Stop (*const entries[])(Cell &) = {
#include "entries.h"
};
}

#if __STDC_HOSTED__
#include <stdio.h>
#include <stdlib.h>

int main()
{
    using namespace nanogc;
    static uint32_t sizes[0x10000];
    static Cell *table[0x10000];
    blocks = table;
    for (uint32_t head[2]; fread(head, sizeof head, 1, stdin) == 1; fflush(stdout))
    {
        for (uint32_t block = 1; block < head[1]; block++)
        {
            if (fread(&sizes[block], 4, 1, stdin) != 1 || fread(table[block] = static_cast<Cell *>(malloc(sizes[block])), 1, sizes[block], stdin) != sizes[block])
            {
                return 1;
            }
        }

        Cell reply[2] = {};
        reply[0].number = int64_t(entries[head[0]](reply[1]));
        fwrite(reply, sizeof reply, 1, stdout);
        for (uint32_t block = 1; block < head[1]; block++)
        {
            fwrite(table[block], 1, sizes[block], stdout);
            free(table[block]);
        }
    }
}
#endif
