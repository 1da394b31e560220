using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace HpcMopso.Memory;

/// <summary>
/// A struct-of-arrays table: one aligned column for each coordinate, padded to whole bundles. A lane is a particle.
/// </summary>
internal sealed unsafe class Columns
{
    /// <summary>Lanes in one bundle. Fixed, so that no result depends on the hardware's vector width.</summary>
    public const int Bundle = 4;

    private readonly Rows<double> _columns;

    public Columns(NativeHeap heap, int columns, int lanes) =>
        _columns = new Rows<double>(heap, Bundles(lanes) * Bundle).Filled(columns);

    public int Count => _columns.Count;

    /// <summary>Every cell, padding included.</summary>
    public Span<double> All => _columns.All;

    /// <summary>An unchecked view for hot loops, which keep it in registers.</summary>
    public WideView Wide => new((Vector256<double>*)_columns.Data, _columns.Width / Bundle);

    public ref double this[int column, int lane] => ref _columns.Row(column)[lane];

    public static int Bundles(int lanes) => (lanes + Bundle - 1) / Bundle;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Write(int lane, ReadOnlySpan<double> values)
    {
        double* cell = Lane(lane, values.Length);
        nint stride = _columns.Width;
        for (; values.Length >= 4; values = values[4..], cell += 4 * stride)
        {
            cell[0] = values[0];
            cell[stride] = values[1];
            cell[2 * stride] = values[2];
            cell[3 * stride] = values[3];
        }

        for (int column = 0; column < values.Length; column++, cell += stride)
        {
            *cell = values[column];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Read(int lane, Span<double> values)
    {
        double* cell = Lane(lane, values.Length);
        nint stride = _columns.Width;
        for (; values.Length >= 4; values = values[4..], cell += 4 * stride)
        {
            values[0] = cell[0];
            values[1] = cell[stride];
            values[2] = cell[2 * stride];
            values[3] = cell[3 * stride];
        }

        for (int column = 0; column < values.Length; column++, cell += stride)
        {
            values[column] = *cell;
        }
    }

    public void CopyLane(int lane, Columns target)
    {
        for (int column = 0; column < Count; column++)
        {
            target[column, lane] = this[column, lane];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double* Lane(int lane, int columns)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)lane, (uint)_columns.Width);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(columns, Count);
        return _columns.Data + lane;
    }

    internal readonly struct WideView(Vector256<double>* data, nint stride)
    {
        public ref Vector256<double> this[int column, int bundle]
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get => ref data[(column * stride) + bundle];
        }
    }
}
