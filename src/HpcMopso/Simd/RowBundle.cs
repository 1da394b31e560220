using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace HpcMopso.Simd;

/// <summary>A function of one variable, for <see cref="RowBundle.Sum"/>.</summary>
internal interface ITerm
{
    static abstract Vector256<double> Of(Vector256<double> x);
}

/// <summary>
/// Shows up to four rows of inputs and outputs as the lanes of a vector. Spare lanes repeat the last row.
/// </summary>
internal readonly ref struct RowBundle
{
    private readonly ref double _x;
    private readonly ref double _f;
    private readonly nint _x1;
    private readonly nint _x2;
    private readonly nint _x3;
    private readonly nint _f1;
    private readonly nint _f2;
    private readonly nint _f3;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public RowBundle(ReadOnlySpan<double> x, int inputs, Span<double> f, int outputs)
    {
        _x = ref MemoryMarshal.GetReference(x);
        _f = ref MemoryMarshal.GetReference(f);
        _x1 = Math.Min(inputs, x.Length - inputs);
        _x2 = Math.Min(2 * inputs, x.Length - inputs);
        _x3 = x.Length - inputs;
        _f1 = Math.Min(outputs, f.Length - outputs);
        _f2 = Math.Min(2 * outputs, f.Length - outputs);
        _f3 = f.Length - outputs;
    }

    /// <summary>Applies a scalar function lane by lane.</summary>
    public static Vector256<double> Map(Vector256<double> v, Func<double, double> function) =>
        Vector256.Create(function(v[0]), function(v[1]), function(v[2]), function(v[3]));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> Input(int column)
    {
        ref double cell = ref Unsafe.Add(ref _x, column);
        return Vector256.Create(cell, Unsafe.Add(ref cell, _x1), Unsafe.Add(ref cell, _x2), Unsafe.Add(ref cell, _x3));
    }

    /// <summary>The sum of a term over a range of inputs.</summary>
    public Vector256<double> Sum<TTerm>(int first, int end)
        where TTerm : struct, ITerm
    {
        Vector256<double> sum = default;
        for (int column = first; column < end; column++)
        {
            sum += TTerm.Of(Input(column));
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Output(int column, Vector256<double> values)
    {
        ref double cell = ref Unsafe.Add(ref _f, column);
        cell = values[0];
        Unsafe.Add(ref cell, _f1) = values[1];
        Unsafe.Add(ref cell, _f2) = values[2];
        Unsafe.Add(ref cell, _f3) = values[3];
    }
}
