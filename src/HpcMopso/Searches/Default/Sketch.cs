using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using HpcMopso.Memory;
using HpcMopso.Simd;
using Floats = System.Runtime.Intrinsics.Vector256<float>;

namespace HpcMopso.Searches.Default;

/// <summary>The particles' positions as floats, a lane for each, so that one pass gives the distance to all.</summary>
internal sealed unsafe class Sketch(NativeHeap heap, int axes)
{
    /// <summary>It has at most this many axes, evenly spaced, so that its cost is bounded.</summary>
    private const int MostAxes = 32;

    /// <summary>Added to each value, since arithmetic on denormal numbers is slow.</summary>
    private const double Lift = 1e-11;

    private readonly int _stride = Math.Max(1, (axes + MostAxes - 1) / MostAxes);
    private readonly float* _values = new Rows<float>(heap, Swarm.Size).Filled(MostAxes).Data;

    public void Write(int particle, ReadOnlySpan<double> point)
    {
        float* cell = _values + (particle & (Swarm.Size - 1));
        for (int axis = 0; axis < axes; axis += _stride, cell += Swarm.Size)
        {
            *cell = Narrowed(point[axis])[0];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Distances Measure(ReadOnlySpan<double> point)
    {
        (Floats a, Floats b, Floats c, Floats d) = (Floats.Zero, Floats.Zero, Floats.Zero, Floats.Zero);
        var lanes = (Floats*)_values;
        for (int axis = 0, stride = _stride, end = axes; axis < end; axis += stride, lanes += 4)
        {
            Floats value = Narrowed(point[axis]);
            a += Squared(lanes[0] - value);
            b += Squared(lanes[1] - value);
            c += Squared(lanes[2] - value);
            d += Squared(lanes[3] - value);
        }

        return new Distances(a, b, c, d);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Floats Squared(Floats values) => values * values;

    /// <summary>In every lane. A scalar conversion would wait for the last use of its register.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Floats Narrowed(double value)
    {
        var pair = Vector128.Create(value + Lift);
        return Vector256.Create(Vector128.Narrow(pair, pair).ToScalar());
    }

    /// <summary>The squared distances from a point to the particles.</summary>
    internal readonly struct Distances(Floats a, Floats b, Floats c, Floats d)
    {
        /// <summary>Of some particles, which must not be none.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public int Nearest(uint among) => LaneMask.LaneOf(Least(among));

        /// <summary>The same with its distance, as <see cref="LaneMask.Least"/> gives them.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public int Least(uint among) =>
            LaneMask.Least(
                LaneMask.OrInfinity(a, among),
                LaneMask.OrInfinity(b, among >> 8),
                LaneMask.OrInfinity(c, among >> 16),
                LaneMask.OrInfinity(d, among >> 24)
            );
    }
}
