using HpcMopso.Simd;

namespace HpcMopso.Problems.Linear.Projections;

/// <summary>
/// Mehrotra's (1992) predictor and corrector, for many sparse rows. It takes some twenty steps however many limits
/// come into play, and a step costs in proportion to the rows.
/// </summary>
/// <remarks>
/// Each variable, and then each row's sum, is a value v within an interval. It has the gaps p and q to the ends, and a
/// multiplier α and β for each. The rows' own multipliers λ tie the sums to the variables.
/// </remarks>
internal sealed class InteriorPoint : IProjection
{
    private const int MostSteps = 60;

    // What counts as sparse: the entries of a row, and the products that factoring takes for each unknown.
    private const int MostEntries = 16;
    private const int MostProducts = 400;

    /// <summary>It keeps the pivots of rows that are held away from 0, and only slows the last digits.</summary>
    private const double Damping = 1e-10;

    /// <summary>The stiffness of a variable that cannot move.</summary>
    private const double Rigid = 1e40;

    // It stops at this mean product of a gap and its multiplier, once the rows are met this closely, or almost so
    // and no longer gain.
    private const double LastProduct = 1e-15;
    private const double LastResidual = 4e-15;
    private const double StalledResidual = 1e-13;

    private const double ShareOfTheWay = 0.995;
    private const double FirstGap = 0.03;
    private const double FirstProduct = 1e-3;

    /// <summary>Where a limit is just touched, the variable ends up to this far from where it could stay.</summary>
    private const double Drift = 1e-6;

    private readonly Polytope _polytope;
    private readonly SparseLdl _system;
    private readonly int _n;
    private readonly int[] _allRows;
    private readonly int[][] _rowsOf;
    private readonly Interval[] _values;
    private readonly double[] _start;
    private readonly double[] _z;
    private readonly double[] _lambda;
    private readonly double[] _pull;
    private readonly double[] _diagonal;

    // The Newton system's right side before the barrier is added, and then its solution: Δz and Δλ.
    private readonly double[] _residual;
    private readonly double[] _step;

    private InteriorPoint(Polytope polytope, SparseLdl system)
    {
        (_polytope, _system, _n) = (polytope, system, polytope.Variables);
        int size = _n + polytope.Rows.Length;
        _allRows = [.. Enumerable.Range(0, polytope.Rows.Length)];
        ILookup<int, int> rowsOf = _allRows
            .SelectMany(j => polytope.Rows[j].Places, (j, i) => (j, i))
            .ToLookup(e => e.i, e => e.j);
        _rowsOf = [.. Enumerable.Range(0, _n).Select(i => rowsOf[i].ToArray())];
        _values = new Interval[size];
        (_start, _z, _pull, _lambda) = (new double[_n], new double[_n], new double[_n], new double[_allRows.Length]);
        (_diagonal, _residual, _step) = (new double[size], new double[size], new double[size]);
    }

    /// <summary>Null unless the rows are sparse, and stay so as they are factored.</summary>
    public static InteriorPoint? For(Polytope polytope)
    {
        int n = polytope.Variables;
        if (polytope.Rows.Sum(row => row.Places.Length) > (long)Math.Min(MostEntries, n / 4) * polytope.Rows.Length)
        {
            return null;
        }

        (int, int, double)[] entries =
        [
            .. polytope.Rows.SelectMany((row, j) => row.Places.Select(i => (i, n + j, row.All[i]))),
        ];
        int size = n + polytope.Rows.Length;
        return SparseLdl.Create(size, entries, (long)MostProducts * size) is { } system ? new(polytope, system) : null;
    }

    public Outcome Project(Span<double> z)
    {
        z.CopyTo(_start);
        Begin();
        Outcome outcome = Iterate();
        _polytope.Clip(outcome == Outcome.Found ? _z : _start, z);
        if (outcome == Outcome.Found)
        {
            UndoDrift(z);
        }

        return outcome;
    }

    private void Begin()
    {
        for (int i = 0; i < _n; i++)
        {
            _values[i] = new Interval(_start[i], _polytope.Least[i], _polytope.Most[i]);
            _z[i] = _values[i].Value;
        }

        foreach (int j in _allRows)
        {
            // A missing limit becomes one that cannot be reached.
            double sum = _polytope.Rows[j].Dot(_z);
            double reach = 1 + Math.Sqrt(_polytope.Rows[j].Places.Length);
            (double lower, double upper) = (_polytope.Lower[j], _polytope.Upper[j]);
            _values[_n + j] = new Interval(
                sum,
                Math.Max(lower, Math.Min(sum, upper) - reach),
                Math.Min(upper, Math.Max(sum, lower) + reach)
            );
            _lambda[j] = 0;
        }
    }

    private Outcome Iterate()
    {
        double before = double.PositiveInfinity;
        for (int left = MostSteps; left > 0; left--)
        {
            double worst = FindResiduals();
            double product = MeanProduct(length: 0);
            bool hasStalled = worst <= StalledResidual && worst > before / 2;
            before = worst;
            if (product <= LastProduct && (worst <= LastResidual || hasStalled))
            {
                return Outcome.Found;
            }

            if (_polytope.IsProvedEmptyBy(_allRows, _lambda, _pull))
            {
                return Outcome.Empty;
            }

            Factor();
            double shrinkage = product > 0 ? MeanProduct(Direct(target: 0)) / product : 0;
            double length = Direct(target: Math.Max(shrinkage * shrinkage * shrinkage * product, LastProduct / 4));
            if (!(length > 0))
            {
                break;
            }

            Advance(length);
        }

        return Outcome.GaveUp;
    }

    /// <summary>Returns the most by which a row misses its value.</summary>
    private double FindResiduals()
    {
        Array.Clear(_pull);
        double worst = 0;
        foreach (int j in _allRows)
        {
            _polytope.Rows[j].AddTo(_pull, _lambda[j]);
            _residual[_n + j] = _values[_n + j].Value - _polytope.Rows[j].Dot(_z);
            worst = Math.Max(worst, Math.Abs(_residual[_n + j]) / (1 + Math.Abs(_values[_n + j].Value)));
        }

        for (int i = 0; i < _n; i++)
        {
            _residual[i] = _start[i] - _z[i] - _pull[i];
        }

        return worst;
    }

    private void Factor()
    {
        for (int k = 0; k < _values.Length; k++)
        {
            double stiffness = _values[k].Prepare();
            _diagonal[k] = k < _n ? 1 + stiffness : -Damping - _values[k].Give;
        }

        _system.Factor(_diagonal);
    }

    /// <summary>Finds the step that aims each product at a target, and returns how much of it can be taken.</summary>
    private double Direct(double target)
    {
        for (int k = 0; k < _values.Length; k++)
        {
            ref Interval value = ref _values[k];
            value.Aim(target);
            _step[k] = _residual[k] + (k < _n ? value.Push : (_lambda[k - _n] + value.Push) * value.Give);
        }

        _system.Solve(_step);
        double steepest = ShareOfTheWay;
        for (int k = 0; k < _values.Length; k++)
        {
            ref Interval value = ref _values[k];
            double change = k < _n ? _step[k] : (_step[k] + _lambda[k - _n] + value.Push) * value.Give;
            steepest = Math.Max(steepest, value.Direct(change));
        }

        return ShareOfTheWay / steepest;
    }

    private double MeanProduct(double length)
    {
        double sum = 0;
        foreach (ref Interval value in _values.AsSpan())
        {
            sum += value.ProductsAfter(length);
        }

        return sum / (2 * _values.Length);
    }

    private void Advance(double length)
    {
        for (int k = 0; k < _values.Length; k++)
        {
            _values[k].Advance(length);
        }

        for (int i = 0; i < _n; i++)
        {
            _z[i] = _values[i].Value;
        }

        Dense.AddScaled(_lambda, length, _step.AsSpan(_n));
    }

    /// <summary>Puts a variable back where it was, or on a bound, if that is near and its rows let it.</summary>
    private void UndoDrift(Span<double> z)
    {
        for (int i = 0; i < _n; i++)
        {
            double found = z[i];
            double bound = found - _polytope.Least[i] < Drift ? _polytope.Least[i] : _polytope.Most[i];
            z[i] = Math.Abs(found - bound) < Drift ? bound : _start[i];
            if (Math.Abs(z[i] - found) >= Drift || !KeepsRows(i, z))
            {
                z[i] = found;
            }
        }
    }

    private bool KeepsRows(int variable, ReadOnlySpan<double> z)
    {
        foreach (int j in _rowsOf[variable])
        {
            bool isEquality = _polytope.Lower[j] == _polytope.Upper[j];
            double sum = isEquality ? double.NaN : _polytope.Rows[j].Dot(z);
            if (!(sum >= _polytope.Lower[j] && sum <= _polytope.Upper[j]))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>
    /// A value with its gaps and their multipliers, and the step in each. One with no room never moves.
    /// </summary>
    private struct Interval
    {
        private readonly bool _isFixed;
        private double _p;
        private double _q;
        private double _alpha;
        private double _beta;

        // 1/p and 1/q; each product's target over its gap; and the steps.
        private double _overP;
        private double _overQ;
        private double _alphaAim;
        private double _betaAim;
        private double _change;
        private double _alphaChange;
        private double _betaChange;

        public Interval(double near, double least, double most)
        {
            double gap = Math.Min(FirstGap, (most - least) / 2);
            _isFixed = !(gap > LastResidual);
            Value = Polytope.Clip(near, least + gap, most - gap);
            (_p, _q) = _isFixed ? (1, 1) : (Value - least, most - Value);
            (_alpha, _beta) = _isFixed ? (0, 0) : (FirstProduct / _p, FirstProduct / _q);
        }

        public double Value { readonly get; private set; }

        /// <summary>The reciprocal of the barrier's stiffness.</summary>
        public double Give { readonly get; private set; }

        /// <summary>The barrier's force, at the products that are aimed for.</summary>
        public readonly double Push => _alphaAim - _betaAim;

        /// <summary>Begins a step, and returns the barrier's stiffness.</summary>
        public double Prepare()
        {
            (_overP, _overQ, _change) = (1 / _p, 1 / _q, 0);
            double stiffness = _isFixed ? Rigid : (_alpha * _overP) + (_beta * _overQ);
            Give = 1 / stiffness;
            return stiffness;
        }

        /// <summary>It allows for the products of the last direction's changes.</summary>
        public void Aim(double target)
        {
            _alphaAim = _isFixed ? 0 : (target - (_change * _alphaChange)) * _overP;
            _betaAim = _isFixed ? 0 : (target + (_change * _betaChange)) * _overQ;
        }

        /// <summary>
        /// Takes the value's change, and returns the greatest share of itself by which any part falls.
        /// </summary>
        public double Direct(double change)
        {
            if (_isFixed)
            {
                return 0;
            }

            _change = change;
            _alphaChange = _alphaAim - (_alpha * (1 + (change * _overP)));
            _betaChange = _betaAim - (_beta * (1 - (change * _overQ)));
            double ofGaps = double.MaxNative(-change * _overP, change * _overQ);
            return double.MaxNative(ofGaps, -double.MinNative(_alphaChange / _alpha, _betaChange / _beta));
        }

        public readonly double ProductsAfter(double length) =>
            ((_p + (length * _change)) * (_alpha + (length * _alphaChange)))
            + ((_q - (length * _change)) * (_beta + (length * _betaChange)));

        public void Advance(double length)
        {
            Value += length * _change;
            _p += length * _change;
            _q -= length * _change;
            _alpha += length * _alphaChange;
            _beta += length * _betaChange;
        }
    }
}
