using System.Runtime.InteropServices;
using HpcMopso.Memory;

namespace HpcMopso.Archives.Blocks;

/// <summary>Hands out blocks of one size, and takes emptied ones back for reuse.</summary>
internal sealed unsafe class BlockPool(NativeHeap heap, int blockBytes)
{
    private Block* _free;
    private int _spare;
    private int _made;

    /// <summary>Afterwards that many calls of <see cref="Take"/> cannot fail.</summary>
    public void Reserve(int count)
    {
        if (_spare < count)
        {
            Grow(count);
        }
    }

    /// <summary>An empty block, linked in after <paramref name="previous"/> if there is one.</summary>
    public Block* Take(int level, Block* previous)
    {
        Block* block = _free;
        _free = block->Next;
        _spare--;
        *block = new Block { Level = (short)level, Previous = previous };
        if (previous != null)
        {
            block->Next = previous->Next;
            previous->Next = block;
            if (block->Next != null)
            {
                block->Next->Previous = block;
            }
        }

        return block;
    }

    /// <summary>Unlinks a block from its level and keeps it.</summary>
    public void Return(Block* block)
    {
        if (block->Previous != null)
        {
            block->Previous->Next = block->Next;
        }

        if (block->Next != null)
        {
            block->Next->Previous = block->Previous;
        }

        Push(block);
    }

    private void Grow(int count)
    {
        int more = Math.Clamp(_made / 4, count, count + 64);
        var memory = (byte*)heap.Allocate((long)more * blockBytes);

        // The kernel reads unused lanes before it masks them, and stray denormals there would slow it down.
        NativeMemory.Clear(memory, (nuint)more * (nuint)blockBytes);
        for (int i = more - 1; i >= 0; i--)
        {
            Push((Block*)(memory + ((long)i * blockBytes)));
        }

        _made += more;
    }

    private void Push(Block* block)
    {
        block->Next = _free;
        _free = block;
        _spare++;
    }
}
