using System.Runtime.CompilerServices;
using HpcMopso.Memory;

namespace HpcMopso.Searches.Default;

/// <summary>A row of notes for each pending point, by <see cref="Proposal.NoteIndex"/>.</summary>
internal sealed class PointNotes<T>(NativeHeap heap, int width)
    where T : unmanaged
{
    private readonly Rows<T> _rows = new(heap, width);

    public Span<T> this[int noteIndex]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            if (noteIndex >= _rows.Count)
            {
                Reach(noteIndex + 1);
            }

            return _rows.Row(noteIndex);
        }
    }

    /// <summary>The first note of a point, which is then cleared, so that a checkpoint holds nothing stale.</summary>
    public T Take(int noteIndex)
    {
        Span<T> notes = this[noteIndex];
        T first = notes[0];
        notes[0] = default;
        return first;
    }

    /// <summary>Returns the notes of those points.</summary>
    public Span<T> Persist(StateCodec state, int first, int count)
    {
        Reach(first + count);
        Span<T> notes = _rows.All.Slice(first * width, count * width);
        state.Items(notes);
        return notes;
    }

    private void Reach(int end)
    {
        int known = _rows.Count;
        if (end > known)
        {
            _rows.Resize(end);
            _rows.All[(known * width)..].Clear();
        }
    }
}
