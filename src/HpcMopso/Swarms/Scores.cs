using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Swarms;

/// <summary>A score for each particle. They start as failures, which anything improves on.</summary>
internal sealed unsafe class Scores(NativeHeap heap, int size, int objectives)
{
    // Each row is the objectives and then the violation. A point that is not feasible has +∞ throughout, so that every
    // member of the archive dominates it.
    private readonly Rows<double> _rows = new Rows<double>(heap, objectives + 1).Filled(size, double.PositiveInfinity);

    /// <summary>
    /// For a particle that was admitted to the archive, its slot; else −1. Only a hint that saves a query, so it is
    /// checked, and not saved.
    /// </summary>
    public Rows<int> Slots { get; } = new Rows<int>(heap).Filled(size, -1);

    public Score this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            double* row = _rows.Address(index);
            return new Score(MemoryMarshal.CreateReadOnlySpan(ref *row, objectives), row[objectives]);
        }
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        set
        {
            double* row = _rows.Address(index);
            ShortRow.Copy(value.Objectives, MemoryMarshal.CreateSpan(ref *row, objectives));
            row[objectives] = value.Violation;
            if (!value.Feasible)
            {
                _rows.Row(index)[..^1].Fill(double.PositiveInfinity);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Clear(int index)
    {
        foreach (ref double value in _rows.Row(index))
        {
            value = double.PositiveInfinity;
        }
    }

    public void Persist(StateCodec state)
    {
        state.Items(_rows.All);
        StateCodec.Require(!Values.AnyNaN(_rows.All), "a particle's score");
    }
}
