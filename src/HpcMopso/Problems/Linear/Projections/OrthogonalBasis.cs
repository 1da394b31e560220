using HpcMopso.Simd;

namespace HpcMopso.Problems.Linear.Projections;

/// <summary>
/// The factors Q·R of a list of vectors, to which one can be added, and from which any can be dropped.
/// </summary>
internal sealed class OrthogonalBasis(int n)
{
    /// <summary>A unit vector that has less than this outside the span of others, squared, depends on them.</summary>
    public const double Dependent = 1e-28;

    // The orthonormal vectors, and the columns of R. Those past the count are spare.
    private readonly List<double[]> _q = [];
    private readonly List<double[]> _r = [];

    public int Count { get; set; }

    /// <summary>Of some unit vectors with n entries.</summary>
    public static int RankOf(IEnumerable<double[]> vectors, int n)
    {
        var basis = new OrthogonalBasis(n);
        double[] within = new double[n];
        foreach (double[] rest in vectors.Select(vector => vector.ToArray()).TakeWhile(_ => basis.Count < n))
        {
            if (basis.Split(rest, within) is > Dependent and double square)
            {
                basis.Add(rest, within, square);
            }
        }

        return basis.Count;
    }

    /// <summary>
    /// Takes from a vector its part within the span, which is written in terms of Q. Returns the squared length of the
    /// rest. A short rest is mostly rounding, so it goes through again.
    /// </summary>
    public double Split(Span<double> vector, Span<double> within)
    {
        const int MostPasses = 3;
        within[..Count].Clear();
        double square = Dense.Dot(vector, vector);
        for (int pass = 0; pass < MostPasses; pass++)
        {
            for (int k = 0; k < Count; k++)
            {
                double share = Dense.Dot(vector, _q[k]);
                if (share != 0)
                {
                    within[k] += share;
                    Dense.AddScaled(vector, -share, _q[k]);
                }
            }

            (double before, square) = (square, Dense.Dot(vector, vector));
            if (square >= before / 64)
            {
                break;
            }
        }

        return square;
    }

    /// <summary>Adds the vector that <see cref="Split"/> gave these for.</summary>
    public void Add(ReadOnlySpan<double> rest, ReadOnlySpan<double> within, double square)
    {
        if (Count == _q.Count)
        {
            _q.Add(new double[n]);
            _r.Add(new double[Count + 1]);
        }

        double length = Math.Sqrt(square);
        Dense.Scale(rest, 1 / length, _q[Count]);
        within[..Count].CopyTo(_r[Count]);
        _r[Count][Count] = length;
        Count++;
    }

    /// <summary>The later columns move up, and Givens rotations make R triangular again.</summary>
    public void Drop(int dropped)
    {
        for (int k = dropped; k < Count - 1; k++)
        {
            (double top, double below) = (_r[k + 1][k], _r[k + 1][k + 1]);
            double length = Math.Sqrt((top * top) + (below * below));
            (double cosine, double sine) = (top / length, below / length);
            for (int later = k + 1; later < Count; later++)
            {
                Rotate(ref _r[later][k], ref _r[later][k + 1], cosine, sine);
            }

            _r[k + 1].AsSpan(0, k + 1).CopyTo(_r[k]);
            Dense.Rotate(_q[k], _q[k + 1], cosine, sine);
        }

        Count--;
    }

    /// <summary>A vector in terms of Q becomes that in terms of the list: R⁻¹ times it.</summary>
    public void ToWeights(Span<double> within)
    {
        for (int k = Count - 1; k >= 0; k--)
        {
            within[k] /= _r[k][k];
            Dense.AddScaled(within, -within[k], _r[k].AsSpan(0, k));
        }
    }

    /// <summary>
    /// Moves z the least way that changes its product with each vector by so much. Those are used up.
    /// </summary>
    public void Shift(Span<double> z, Span<double> changes)
    {
        for (int k = 0; k < Count; k++)
        {
            changes[k] = (changes[k] - Dense.Dot(changes[..k], _r[k])) / _r[k][k];
            Dense.AddScaled(z, changes[k], _q[k]);
        }
    }

    private static void Rotate(ref double a, ref double b, double cosine, double sine) =>
        (a, b) = ((cosine * a) + (sine * b), (cosine * b) - (sine * a));
}
