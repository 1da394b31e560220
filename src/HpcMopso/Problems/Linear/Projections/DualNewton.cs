using System.Runtime.InteropServices;
using HpcMopso.Simd;
using static HpcMopso.Problems.Linear.Projections.Polytope;

namespace HpcMopso.Problems.Linear.Projections;

/// <summary>
/// Newton's method on the dual, for a few rows over any number of variables. The paper's presets use it for all, so
/// its arithmetic must never change.
/// </summary>
/// <remarks>
/// For multipliers λ the point of the box nearest to y is z = clip(y − Aᵀλ), so bounds cost nothing. Each row has a
/// slack s = clip(s₀ + w·λ) within its limits, and the residuals A·z − s are the gradient of a concave function of λ.
/// Its Hessian is A·Aᵀ over the unclipped variables, plus w for each unclipped slack. Rows join in only once they are
/// broken.
/// </remarks>
/// <param name="polytope">What it projects onto.</param>
/// <param name="mostRows">It gives up once more have joined in.</param>
internal sealed class DualNewton(Polytope polytope, int mostRows = int.MaxValue) : IProjection
{
    /// <summary>
    /// The w above. A slack moves this much more easily than the point, so it hardly bends the projection.
    /// </summary>
    private const double SlackEase = 1e6;

    private const double Rounding = 4e-16;

    /// <summary>Below this, a residual that has stopped falling is taken for rounding.</summary>
    private const double Close = 1e-9;

    private readonly SparseRow[] _rows = polytope.Rows;
    private readonly int _n = polytope.Variables;
    private readonly List<int> _working = [];
    private readonly bool[] _isWorking = new bool[polytope.Rows.Length];

    // Before clipping: y − Aᵀλ, and s₀ + w·λ by row.
    private readonly double[] _free = new double[polytope.Variables];
    private readonly double[] _slack = new double[polytope.Rows.Length];

    // The residuals and the step in λ, by working row; and Aᵀ times that step.
    private readonly double[] _residual = new double[polytope.Rows.Length];
    private readonly double[] _step = new double[polytope.Rows.Length];
    private readonly double[] _pull = new double[polytope.Variables];
    private readonly double[] _masked = new double[polytope.Variables];
    private double[] _hessian = [];

    private double[] Least { get; } = polytope.Least;

    private double[] Most { get; } = polytope.Most;

    private double[] Lower { get; } = polytope.Lower;

    private double[] Upper { get; } = polytope.Upper;

    public Outcome Project(Span<double> z)
    {
        z.CopyTo(_free);
        _working.Clear();
        Array.Clear(_isWorking);
        double previous = double.PositiveInfinity;
        for (int iteration = 0; iteration < 100 + (4 * Math.Min(_rows.Length, mostRows)); iteration++)
        {
            polytope.Clip(_free, z);
            bool grew = TakeBrokenRows(z);
            double worst = Residuals(z);
            if (worst == 0 || (worst < Close && worst > previous / 2 && !grew))
            {
                return Outcome.Found;
            }

            previous = worst;
            if (_working.Count > mostRows || !NewtonStep(worst))
            {
                return Outcome.GaveUp;
            }

            // If the dual rises for ever along the step, no point satisfies the rows.
            if (polytope.IsProvedEmptyBy(CollectionsMarshal.AsSpan(_working), _step, _pull))
            {
                return Outcome.Empty;
            }

            Advance(StepLength());
        }

        return Outcome.GaveUp;
    }

    private bool TakeBrokenRows(ReadOnlySpan<double> z)
    {
        int before = _working.Count;
        for (int j = 0; j < _rows.Length; j++)
        {
            if (_isWorking[j])
            {
                continue;
            }

            double sum = _rows[j].Dot(z);
            if (sum < Lower[j] || sum > Upper[j] || Lower[j] == Upper[j])
            {
                _working.Add(j);
                _isWorking[j] = true;
                _slack[j] = Clip(sum, Lower[j], Upper[j]);
            }
        }

        return _working.Count > before;
    }

    /// <summary>Returns the largest that is more than rounding, or 0.</summary>
    private double Residuals(ReadOnlySpan<double> z)
    {
        double worst = 0;
        for (int w = 0; w < _working.Count; w++)
        {
            int j = _working[w];
            double slack = Clip(_slack[j], Lower[j], Upper[j]);
            _residual[w] = _rows[j].Dot(z) - slack;
            double size = Math.Abs(_residual[w]);
            worst = size > Rounding * Math.Abs(slack) ? Math.Max(worst, size) : worst;
        }

        return worst;
    }

    /// <summary>The Hessian is often singular, so it is damped, and less as the residuals fall.</summary>
    private bool NewtonStep(double worst)
    {
        int m = _working.Count;
        _hessian = _hessian.Length >= m * m ? _hessian : new double[m * m];
        double damping = Math.Clamp(worst * 1e-3, 1e-11, 1e-4);
        for (int w = 0; w < m; w++)
        {
            int j = _working[w];
            for (int i = 0; i < _n; i++)
            {
                _masked[i] = _free[i] > Least[i] & _free[i] < Most[i] ? _rows[j].All[i] : 0;
            }

            for (int v = 0; v <= w; v++)
            {
                _hessian[(w * m) + v] = _rows[_working[v]].Dot(_masked);
            }

            ref double diagonal = ref _hessian[(w * m) + w];
            diagonal += damping * (diagonal > 0 ? diagonal : 1);
            diagonal += _slack[j] > Lower[j] && _slack[j] < Upper[j] ? SlackEase : 0;
        }

        if (!Cholesky.Factor(_hessian, m))
        {
            return false;
        }

        _residual.AsSpan(0, m).CopyTo(_step);
        Cholesky.Solve(_hessian, m, _step.AsSpan(0, m));
        Array.Clear(_pull);
        for (int w = 0; w < m; w++)
        {
            _rows[_working[w]].AddTo(_pull, _step[w]);
        }

        return true;
    }

    /// <summary>The dual's slope along the step. It falls with the length, piecewise linearly.</summary>
    private double Slope(double length)
    {
        double slope = 0;
        for (int i = 0; i < _n; i++)
        {
            slope += _pull[i] * Clip(_free[i] - (length * _pull[i]), Least[i], Most[i]);
        }

        for (int w = 0; w < _working.Count; w++)
        {
            int j = _working[w];
            slope -= _step[w] * Clip(_slack[j] + (length * SlackEase * _step[w]), Lower[j], Upper[j]);
        }

        return slope;
    }

    /// <summary>
    /// A length at which the slope has all but vanished, found by growing a bracket and then shrinking it.
    /// </summary>
    private double StepLength()
    {
        const int MostTries = 60;
        const double Growth = 8;
        double first = Dense.Dot(_step.AsSpan(0, _working.Count), _residual);
        double below = 0;
        double above = double.PositiveInfinity;
        double length = 1;

        // The slope is a difference of large sums, so once it is tiny it is noise, and the plain Newton step is best.
        double enough = Math.Max(0.05 * first, 2 * Math.Abs(Slope(0) - first));
        for (int tries = 0; tries < MostTries; tries++)
        {
            double slope = Slope(length);
            if (Math.Abs(slope) <= enough)
            {
                return length;
            }

            below = slope > 0 ? length : below;
            above = slope > 0 ? above : length;
            double middle = below == 0 ? above / Growth : (below + above) / 2;
            length = double.IsInfinity(above) ? length * Growth : middle;
        }

        return double.IsInfinity(above) ? 1 : length;
    }

    private void Advance(double length)
    {
        Dense.AddScaled(_free, -length, _pull);
        for (int w = 0; w < _working.Count; w++)
        {
            _slack[_working[w]] += length * SlackEase * _step[w];
        }
    }
}
