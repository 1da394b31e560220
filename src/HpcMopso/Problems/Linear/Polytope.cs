using HpcMopso.Simd;

namespace HpcMopso.Problems.Linear;

/// <summary>
/// Finds the point of {least ≤ z ≤ most, lower ≤ A·z ≤ upper} nearest to a given y, by Newton's method on the dual.
/// </summary>
/// <remarks>
/// For multipliers λ the nearest point of the box is z = clip(y − Aᵀλ), so bounds cost nothing. Each row has a slack
/// s = clip(s₀ + w·λ) within its limits, and the residuals A·z − s are the gradient of a concave function of λ. Its
/// Hessian is A·Aᵀ over the unclipped variables, plus w for each unclipped slack. Rows join in only once they are
/// broken.
/// </remarks>
/// <param name="rows">The rows of A, each of length 1.</param>
/// <param name="n">The number of variables.</param>
internal sealed class Polytope(double[][] rows, int n)
{
    /// <summary>
    /// The w above. A slack moves this much more easily than the point, so it hardly bends the projection.
    /// </summary>
    private const double SlackEase = 1e6;

    private const double Rounding = 4e-16;

    /// <summary>Below this, a residual that has stopped falling is taken for rounding.</summary>
    private const double Close = 1e-9;

    private readonly List<int> _working = [];
    private readonly bool[] _isWorking = new bool[rows.Length];

    // Before clipping: y − Aᵀλ, and s₀ + w·λ by row.
    private readonly double[] _free = new double[n];
    private readonly double[] _slack = new double[rows.Length];

    // The residuals and the step in λ, by working row; and Aᵀ times that step.
    private readonly double[] _residual = new double[rows.Length];
    private readonly double[] _step = new double[rows.Length];
    private readonly double[] _pull = new double[n];
    private readonly double[] _masked = new double[n];
    private double[] _hessian = [];

    public double[] Least { get; } = new double[n];

    public double[] Most { get; } = new double[n];

    public double[] Lower { get; } = new double[rows.Length];

    public double[] Upper { get; } = new double[rows.Length];

    /// <summary>Moves z to the nearest point. False if there is none; z is then somewhere in the box.</summary>
    public bool Project(Span<double> z)
    {
        z.CopyTo(_free);
        _working.Clear();
        Array.Clear(_isWorking);
        double previous = double.PositiveInfinity;
        for (int iteration = 0; iteration < 100 + (4 * rows.Length); iteration++)
        {
            for (int i = 0; i < n; i++)
            {
                z[i] = Clip(_free[i], Least[i], Most[i]);
            }

            bool grew = TakeBrokenRows(z);
            double worst = Residuals(z);
            if (worst == 0 || (worst < Close && worst > previous / 2 && !grew))
            {
                return true;
            }

            previous = worst;
            if (!NewtonStep(worst) || ProvesEmpty())
            {
                return false;
            }

            Advance(StepLength());
        }

        return false;
    }

    private static double Clip(double value, double least, double most) =>
        double.MinNative(double.MaxNative(value, least), most);

    private bool TakeBrokenRows(ReadOnlySpan<double> z)
    {
        int before = _working.Count;
        for (int j = 0; j < rows.Length; j++)
        {
            if (_isWorking[j])
            {
                continue;
            }

            double sum = Dense.Dot(rows[j], z);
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
            _residual[w] = Dense.Dot(rows[j], z) - slack;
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
            for (int i = 0; i < n; i++)
            {
                _masked[i] = _free[i] > Least[i] & _free[i] < Most[i] ? rows[j][i] : 0;
            }

            for (int v = 0; v <= w; v++)
            {
                _hessian[(w * m) + v] = Dense.Dot(_masked, rows[_working[v]]);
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
            Dense.AddScaled(_pull, _step[w], rows[_working[w]]);
        }

        return true;
    }

    /// <summary>Farkas's lemma: if the dual rises for ever along the step, no point satisfies the rows.</summary>
    private bool ProvesEmpty()
    {
        double slope = 0;
        double size = 0;
        for (int i = 0; i < n; i++)
        {
            slope += _pull[i] * (_pull[i] > 0 ? Least[i] : Most[i]);
        }

        for (int w = 0; w < _working.Count; w++)
        {
            double limit = _step[w] > 0 ? Upper[_working[w]] : Lower[_working[w]];
            slope -= _step[w] == 0 ? 0 : _step[w] * limit;
            size += Math.Abs(_step[w]);
        }

        return slope > 1e-14 * n * size;
    }

    /// <summary>The dual's slope along the step. It falls with the length, piecewise linearly.</summary>
    private double Slope(double length)
    {
        double slope = 0;
        for (int i = 0; i < n; i++)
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
