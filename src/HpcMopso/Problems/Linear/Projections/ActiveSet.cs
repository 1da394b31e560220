using System.Runtime.InteropServices;
using HpcMopso.Simd;

namespace HpcMopso.Problems.Linear.Projections;

/// <summary>
/// The dual method of Goldfarb and Idnani (1983): the most broken limit joins those that are held, and any that no
/// longer pushes leaves. No more are held than there are variables, so further rows cost only a look at each. It never
/// squares the rows, and so copes with those that are all but parallel.
/// </summary>
internal sealed class ActiveSet(Polytope polytope) : IProjection
{
    /// <summary>Its basis has up to the square of this many values.</summary>
    public const int MostVariables = 2000;

    private const double Rounding = 1e-15;

    /// <summary>As a share of the weights that prove it, an excess that is beyond all margins and rounding.</summary>
    private const double Clear = 1e-10;

    private readonly int _n = polytope.Variables;
    private readonly OrthogonalBasis _basis = new(polytope.Variables);

    // The limits that are held, in the order of the basis, and their multipliers. Equalities come first, and stay.
    private readonly List<Limit> _held = [];
    private readonly List<double> _multipliers = [];
    private readonly bool[] _isHeld = new bool[polytope.Variables + polytope.Rows.Length];
    private readonly List<int> _suspects = [];
    private int[] _equalities = [];
    private int _staying;

    // A new normal: its part outside the basis; and its part within, in terms of Q and of the held normals.
    private readonly double[] _rest = new double[polytope.Variables];
    private readonly double[] _within = new double[polytope.Variables];
    private readonly double[] _weights = new double[polytope.Variables];

    public Outcome Project(Span<double> z)
    {
        _suspects.Clear();
        HoldEqualities();
        Correct(z);
        Outcome outcome = Outcome.Found;
        for (int left = 100 + (20 * _n); outcome == Outcome.Found && MostBroken(z) is { } limit; left--)
        {
            outcome = left == 0 ? Outcome.GaveUp : Hold(limit, z);
        }

        if (outcome == Outcome.Found)
        {
            Correct(z);
        }

        polytope.Clip(z, z);
        return outcome;
    }

    /// <summary>
    /// Those that add most to the span go first, so that any which are left out follow from them closely.
    /// </summary>
    private void HoldEqualities()
    {
        Array.Clear(_isHeld);
        int[] equalities =
        [
            .. Enumerable.Range(0, polytope.Rows.Length).Where(j => polytope.Lower[j] == polytope.Upper[j]),
        ];
        bool areKnown = equalities.AsSpan().SequenceEqual(_equalities);
        _basis.Count = areKnown ? _staying : 0;
        _held.RemoveRange(_basis.Count, _held.Count - _basis.Count);
        _multipliers.RemoveRange(_basis.Count, _multipliers.Count - _basis.Count);
        _held.ForEach(limit => _isHeld[limit.Index] = true);
        List<(int Row, double[] Outside)> left = areKnown
            ? []
            : [.. equalities.Select(j => (j, polytope.Rows[j].All.ToArray()))];
        while (left.Count > 0 && _basis.Count < _n)
        {
            (int Row, double[] Outside) best = left.MaxBy(own => Dense.Dot(own.Outside, own.Outside));
            left.Remove(best);
            var limit = new Limit(_n + best.Row, Side: 1);
            double square = Split(limit);
            if (square > OrthogonalBasis.Dependent)
            {
                Add(limit, square, multiplier: 0);
                left.ForEach(own => Dense.AddScaled(own.Outside, -Dense.Dot(own.Outside, _rest) / square, _rest));
            }
        }

        (_equalities, _staying) = (equalities, _basis.Count);
    }

    /// <summary>Puts z on the held limits, from which rounding lets it drift.</summary>
    private void Correct(Span<double> z)
    {
        for (int k = 0; k < _held.Count; k++)
        {
            _weights[k] = -Excess(_held[k], z);
        }

        _basis.Shift(z, _weights);
        foreach (Limit limit in _held)
        {
            if (limit.Index < _n)
            {
                z[limit.Index] = BoundOf(limit);
            }
        }
    }

    /// <summary>Of those that were broken when all were last looked at, or if none of them is, of all.</summary>
    private Limit? MostBroken(ReadOnlySpan<double> z)
    {
        if (MostBrokenSuspect(z) is { } limit)
        {
            return limit;
        }

        _suspects.AddRange(Enumerable.Range(0, _isHeld.Length));
        return MostBrokenSuspect(z);
    }

    private Limit? MostBrokenSuspect(ReadOnlySpan<double> z)
    {
        Limit? worst = null;
        double most = 0;
        int kept = 0;
        Span<int> suspects = CollectionsMarshal.AsSpan(_suspects);
        foreach (int index in suspects)
        {
            double value = _isHeld[index] ? double.NaN : ValueOf(index, z);
            double above = value - BoundOf(new Limit(index, 1));
            double excess = Math.Max(above, BoundOf(new Limit(index, -1)) - value);
            if (excess > Rounding * _n || (excess > 0 && excess > Rounding * SizeOf(index, z)))
            {
                suspects[kept++] = index;
                (worst, most) = excess > most ? (new Limit(index, above > 0 ? 1 : -1), excess) : (worst, most);
            }
        }

        CollectionsMarshal.SetCount(_suspects, kept);
        return worst;
    }

    /// <summary>
    /// Moves along the held limits until a broken one is met, and lets go of those that come to pull.
    /// </summary>
    private Outcome Hold(Limit limit, Span<double> z)
    {
        double multiplier = 0;
        while (true)
        {
            double square = Split(limit);
            Span<double> weights = _weights.AsSpan(0, _held.Count);
            _within.AsSpan(0, weights.Length).CopyTo(weights);
            _basis.ToWeights(weights);
            double excess = Excess(limit, z);
            bool canMove = square > OrthogonalBasis.Dependent && _held.Count < _n;
            (int blocking, double step) = FirstToLetGo(weights, canMove ? excess / square : double.PositiveInfinity);
            if (double.IsInfinity(step))
            {
                return excess > Clear * (1 + Math.Sqrt(Dense.Dot(weights, weights) * _n))
                    ? Outcome.Empty
                    : Outcome.GaveUp;
            }

            Dense.AddScaled(z, canMove ? -step : 0, _rest);
            Dense.AddScaled(CollectionsMarshal.AsSpan(_multipliers), -step, weights);
            multiplier += step;
            if (blocking < 0)
            {
                Add(limit, square, multiplier);
                return Outcome.Found;
            }

            Drop(blocking);
        }
    }

    /// <summary>
    /// The held limit whose multiplier reaches 0 first within a step, or −1; and the step up to there.
    /// </summary>
    private (int Blocking, double Step) FirstToLetGo(ReadOnlySpan<double> weights, double step)
    {
        int blocking = -1;
        for (int k = _staying; k < weights.Length; k++)
        {
            if (weights[k] > Rounding && _multipliers[k] / weights[k] < step)
            {
                (blocking, step) = (k, _multipliers[k] / weights[k]);
            }
        }

        return (blocking, Math.Max(step, 0));
    }

    private double Split(Limit limit)
    {
        Array.Clear(_rest);
        if (limit.Index < _n)
        {
            _rest[limit.Index] = limit.Side;
        }
        else
        {
            polytope.Rows[limit.Index - _n].AddTo(_rest, limit.Side);
        }

        return _basis.Split(_rest, _within);
    }

    private void Add(Limit limit, double square, double multiplier)
    {
        _basis.Add(_rest, _within, square);
        _held.Add(limit);
        _multipliers.Add(multiplier);
        _isHeld[limit.Index] = true;
    }

    private void Drop(int place)
    {
        _basis.Drop(place);
        _isHeld[_held[place].Index] = false;
        _held.RemoveAt(place);
        _multipliers.RemoveAt(place);
    }

    private double Excess(Limit limit, ReadOnlySpan<double> z) =>
        limit.Side * (ValueOf(limit.Index, z) - BoundOf(limit));

    private double ValueOf(int index, ReadOnlySpan<double> z) =>
        index < _n ? z[index] : polytope.Rows[index - _n].Dot(z);

    private double BoundOf(Limit limit) =>
        limit.Index < _n
            ? (limit.Side > 0 ? polytope.Most : polytope.Least)[limit.Index]
            : (limit.Side > 0 ? polytope.Upper : polytope.Lower)[limit.Index - _n];

    /// <summary>That of the terms, with which rounding grows.</summary>
    private double SizeOf(int index, ReadOnlySpan<double> z)
    {
        if (index < _n)
        {
            return 1;
        }

        SparseRow row = polytope.Rows[index - _n];
        double size = 0;
        foreach (int i in row.Places)
        {
            size += Math.Abs(row.All[i] * z[i]);
        }

        return size;
    }

    /// <summary>One side of a variable, or after those of a row: 1 for the upper, and −1 for the lower.</summary>
    private readonly record struct Limit(int Index, int Side);
}
