using HpcMopso.Memory;
using HpcMopso.Problems.Domains;
using HpcMopso.Problems.Linear.Projections;

namespace HpcMopso.Problems.Linear;

/// <summary>
/// Lists the designs of a discrete space that has conditions or linear constraints. An inactive variable has only one
/// digit. A digit is passed over when no values of the later ones could bring every sum within its limits.
/// </summary>
internal sealed class Odometer
{
    /// <summary>It gives up after trying this many digits in a row in vain.</summary>
    private const long MostTries = 20_000_000;

    private readonly SearchSpace _space;
    private readonly Conditions _conditions;
    private readonly LinearRows _rows;

    // By depth. Parents come before their children.
    private readonly DiscreteDomain[] _wheels;
    private readonly double[] _digits;

    // By depth and row: the least and greatest sum that the digits from that depth on can add, with room for rounding.
    private readonly double[][] _leastRest;
    private readonly double[][] _mostRest;

    // By depth and row: the sum over the fixed variables and the digits before that depth.
    private readonly double[][] _sums;

    // The values of the digits so far, as conditions read them.
    private readonly double[] _x;
    private readonly double[] _lower;

    public Odometer(Problem problem, SearchSpace space)
    {
        (_space, _conditions) = (space, problem.Conditions);
        _rows = space.Region?.Rows ?? new LinearRows(problem);
        var ranks = _conditions.Gates.Index().ToDictionary(gate => gate.Item, gate => gate.Index);
        _wheels = [.. space.Discrete.OrderBy(wheel => _conditions.GateOf(wheel.Column) is { } gate ? ranks[gate] : -1)];
        _digits = new double[_wheels.Length];
        _lower = [.. problem.Variables.Select(variable => variable.Lower)];
        _x = [.. _lower];
        double[][] NewTable() => [.. Enumerable.Range(0, _wheels.Length + 1).Select(_ => new double[_rows.All.Length])];
        (_leastRest, _mostRest, _sums) = (NewTable(), NewTable(), NewTable());
        double[] fixedValues = [.. problem.Variables.Select(own => own.Lower == own.Upper ? own.Lower : 0)];
        double[] highest = [.. problem.Variables.Select(variable => variable.Upper)];
        HashSet<int> turning = [.. _wheels.Select(wheel => wheel.Column)];
        for (int row = 0; row < _rows.All.Length; row++)
        {
            // A row whose sum the digits do not settle rules nothing out here.
            bool isPlain = _rows.ColumnsOf(row).All(k => turning.Contains(k) || _conditions.GateOf(k) == null);
            double rounding = LinearRows.Tolerance * _rows.SizeOfTerms(row, highest);
            _sums[0][row] = _rows.Sum(row, fixedValues);
            BoundRests(row, isPlain && !_rows.MayLapse[row] ? rounding : double.PositiveInfinity);
        }
    }

    /// <summary>Whether every variable's values can be numbered exactly.</summary>
    public static bool CanList(SearchSpace space) =>
        space.Axes > 0 && space.Domains.All(domain => domain.Size <= DiscreteDomain.MostIndexed);

    /// <summary>Writes the next point, unless there is none or it gives up.</summary>
    public Outcome Next(Span<double> unit)
    {
        int depth = 0;
        for (long tries = 0; _digits[0] < _wheels[0].Size; tries++)
        {
            if (tries == MostTries)
            {
                return Outcome.GaveUp;
            }

            bool isActive = IsActive(depth);
            if (_digits[depth] >= (isActive ? _wheels[depth].Size : 1))
            {
                depth--;
                Increment(depth);
            }
            else if (!CanComplete(depth, isActive))
            {
                Increment(depth);
            }
            else if (depth + 1 < _digits.Length)
            {
                depth++;
            }
            else
            {
                Write(unit);
                Increment(depth);
                return Outcome.Found;
            }
        }

        return Outcome.Empty;
    }

    public void Persist(StateCodec state)
    {
        state.Items(_digits.AsSpan());
        StateCodec.Require(
            _digits.All(digit => digit >= 0 && double.IsInteger(digit)),
            "the walk through a discrete space"
        );
    }

    private void BoundRests(int row, double slack)
    {
        (_leastRest[^1][row], _mostRest[^1][row]) = (-slack, slack);
        for (int depth = _wheels.Length - 1; depth >= 0; depth--)
        {
            double first = TermAt(row, depth, ValueAt(depth, 0));
            double last = TermAt(row, depth, ValueAt(depth, _wheels[depth].Size - 1));
            double absent = _conditions.GateOf(_wheels[depth].Column) == null ? first : TermAt(row, depth, double.NaN);
            _leastRest[depth][row] = _leastRest[depth + 1][row] + Math.Min(Math.Min(first, last), absent);
            _mostRest[depth][row] = _mostRest[depth + 1][row] + Math.Max(Math.Max(first, last), absent);
        }
    }

    private double ValueAt(int depth, double digit) =>
        _wheels[depth] is IntegerDomain levels ? levels.ValueAt(digit) : digit;

    private double TermAt(int row, int depth, double value)
    {
        int column = _wheels[depth].Column;
        return _rows.All[row].Row[column] * (double.IsNaN(value) ? _rows.StandInFor(column) : value);
    }

    /// <summary>It blanks the fixed parents too, which have no digits.</summary>
    private bool IsActive(int depth)
    {
        if (_conditions.IsEmpty)
        {
            return true;
        }

        _lower.CopyTo(_x, 0);
        for (int earlier = 0; earlier < depth; earlier++)
        {
            _x[_wheels[earlier].Column] = ValueAt(earlier, _digits[earlier]);
        }

        _conditions.Blank(_x);
        return !double.IsNaN(_x[_wheels[depth].Column]);
    }

    private void Increment(int depth)
    {
        _digits[depth]++;
        _digits.AsSpan(depth + 1).Clear();
    }

    private bool CanComplete(int depth, bool isActive)
    {
        double value = isActive ? ValueAt(depth, _digits[depth]) : double.NaN;
        for (int row = 0; row < _rows.All.Length; row++)
        {
            double sum = _sums[depth][row] + TermAt(row, depth, value);
            _sums[depth + 1][row] = sum;
            if (
                sum + _leastRest[depth + 1][row] > _rows.All[row].Upper
                || sum + _mostRest[depth + 1][row] < _rows.All[row].Lower
            )
            {
                return false;
            }
        }

        return true;
    }

    private void Write(Span<double> unit)
    {
        for (int depth = 0; depth < _digits.Length; depth++)
        {
            _wheels[depth].MoveTo(_digits[depth], unit);
        }

        _space.Branches?.Park(unit);
    }
}
