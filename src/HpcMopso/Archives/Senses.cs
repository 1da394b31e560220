using System.Runtime.CompilerServices;
using HpcMopso.Memory;
using HpcMopso.Problems;
using HpcMopso.Simd;

namespace HpcMopso.Archives;

/// <summary>
/// Which objectives are maximised. The core minimises, so they are negated on the way in and again on the way out.
/// </summary>
internal sealed class Senses
{
    private readonly double[] _signs;
    private readonly bool _anyMaximized;

    public Senses(int objectives, ReadOnlySpan<bool> maximize)
    {
        Check.Range("the number of objectives", objectives, 1, Limits.Objectives);
        if (!maximize.IsEmpty && maximize.Length != objectives)
        {
            throw Check.Error($"maximize has {maximize.Length} entries, but there are {objectives} objectives");
        }

        _anyMaximized = maximize.Contains(true);
        _signs = new double[objectives];
        for (int d = 0; d < objectives; d++)
        {
            _signs[d] = !maximize.IsEmpty && maximize[d] ? -1 : 1;
        }
    }

    public int Count => _signs.Length;

    public bool SameAs(Senses other) => _signs.AsSpan().SequenceEqual(other._signs);

    /// <summary>Checks that values are whole rows with no NaN.</summary>
    public int CountRows(ReadOnlySpan<double> values)
    {
        if (values.Length % Count != 0)
        {
            throw Check.Error($"{values.Length} values do not make whole rows of {Count} objectives");
        }

        if (Values.AnyNaN(values))
        {
            throw Check.Error($"row {values.IndexOf(double.NaN) / Count} (counted from 0) holds NaN");
        }

        return values.Length / Count;
    }

    /// <summary>One row. Says whether it is free of NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Flip(ReadOnlySpan<double> row, Span<double> flipped)
    {
        double[] signs = _signs;
        if (ShortRow.Fits(signs))
        {
            ShortRow product = ShortRow.Of(row[..signs.Length]).Times(ShortRow.Of(signs));
            product.Store(flipped[..signs.Length]);
            return product.AllAtMost(product);
        }

        bool numbers = true;
        for (int d = 0; d < signs.Length; d++)
        {
            flipped[d] = signs[d] * row[d];
            numbers &= !double.IsNaN(row[d]);
        }

        return numbers;
    }

    /// <summary>Any number of rows.</summary>
    public double[] Flipped(ReadOnlySpan<double> rows)
    {
        double[] flipped = HugePages.NewArray(rows.Length);
        FlipAll(rows, flipped);
        return flipped;
    }

    public void FlipAll(ReadOnlySpan<double> rows, Span<double> flipped)
    {
        rows.CopyTo(flipped);
        for (int start = 0; _anyMaximized && start < rows.Length; start += Count)
        {
            Flip(rows[start..], flipped[start..]);
        }
    }
}
