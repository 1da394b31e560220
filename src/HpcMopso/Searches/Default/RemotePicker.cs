using System.Runtime.Intrinsics;
using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Searches.Default;

/// <summary>Of some random members, picks the one farthest in the variables from those that it picked last.</summary>
internal sealed unsafe class RemotePicker(SearchContext run)
{
    private const int Candidates = 6;
    private const int Remembered = 16;

    /// <summary>
    /// Distances are taken over at most this many axes, evenly spaced, so that their cost is bounded.
    /// </summary>
    private const int MostAxes = 32;

    private readonly ArchiveView _archive = run.Archive;
    private readonly int _stride = Math.Max(1, (run.Space.Axes + MostAxes - 1) / MostAxes);

    // A row for each such axis, and a lane for each of the last picks.
    private readonly Rows<float> _picks = new Rows<float>(run.Heap, Remembered).Filled(
        Math.Min(MostAxes, run.Space.Axes)
    );
    private int _next;

    public int Pick(MemberFeed members)
    {
        int remotest = 0;
        float widestGap = -1;
        for (int candidate = 0; candidate < Candidates; candidate++)
        {
            int slot = members.Next();
            float gap = SquaredGap(_archive.Unit(slot));
            remotest = gap > widestGap ? slot : remotest;
            widestGap = float.MaxNative(gap, widestGap);
        }

        Remember(_archive.Unit(remotest));
        return remotest;
    }

    public void Persist(StateCodec state)
    {
        _next = state.Index(_next, Remembered);
        state.Items(_picks.All);
    }

    private float SquaredGap(ReadOnlySpan<double> unit)
    {
        var halves = (Vector256<float>*)_picks.Data;
        Vector256<float> low = default;
        Vector256<float> high = default;
        for (int axis = 0, stride = _stride; axis < unit.Length; axis += stride, halves += 2)
        {
            // A scalar conversion would wait for the last use of its register.
            var wide = Vector256.Create(unit[axis]);
            Vector256<float> value = Vector256.Narrow(wide, wide);
            Vector256<float> toLow = halves[0] - value;
            Vector256<float> toHigh = halves[1] - value;
            low += toLow * toLow;
            high += toHigh * toHigh;
        }

        return LaneMask.Min(Vector256.MinNative(low, high));
    }

    private void Remember(ReadOnlySpan<double> unit)
    {
        for (int axis = 0, row = 0; axis < unit.Length; axis += _stride, row++)
        {
            _picks.Row(row)[_next] = (float)unit[axis];
        }

        _next = (_next + 1) % Remembered;
    }
}
