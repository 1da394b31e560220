using HpcMopso.Memory;
using HpcMopso.Problems.Domains;
using HpcMopso.Simd;

namespace HpcMopso.Problems.Linear;

/// <summary>
/// Lists the points of a discrete space that satisfy its linear constraints, like an odometer. A digit is passed over
/// when no values of the later ones could bring every sum within its limits.
/// </summary>
internal sealed class LinearWalk
{
    /// <summary>If this many digits are tried in a row in vain, the rest is taken to be empty too.</summary>
    private const long MostTries = 20_000_000;

    private readonly SearchSpace _space;
    private readonly LinearRows _rows;
    private readonly double[] _digits;

    // By depth and row: the least and greatest sum that the digits from that depth on can add, with room for rounding.
    private readonly double[][] _leastRest;
    private readonly double[][] _mostRest;

    // By depth and row: the sum over the fixed variables and the digits before that depth.
    private readonly double[][] _sums;

    public LinearWalk(Problem problem, SearchSpace space, LinearRows rows)
    {
        _space = space;
        _rows = rows;
        int depths = space.Discrete.Length;
        _digits = new double[depths];
        double[][] NewTable() => [.. Enumerable.Range(0, depths + 1).Select(_ => new double[rows.All.Count])];
        _leastRest = NewTable();
        _mostRest = NewTable();
        _sums = NewTable();
        double[] fixedValues =
        [
            .. problem.Variables.Select(variable => variable.Lower == variable.Upper ? variable.Lower : 0),
        ];
        double[] highest = [.. problem.Variables.Select(variable => variable.Upper)];
        foreach ((int row, LinearConstraint linear) in rows.All.Index())
        {
            _sums[0][row] = Dense.Dot(linear.Row, fixedValues);
            _mostRest[depths][row] = LinearRows.Tolerance * rows.SizeOfTerms(row, highest);
            _leastRest[depths][row] = -_mostRest[depths][row];
            for (int depth = depths - 1; depth >= 0; depth--)
            {
                double first = TermAt(row, depth, 0);
                double last = TermAt(row, depth, space.Discrete[depth].Size - 1);
                _leastRest[depth][row] = _leastRest[depth + 1][row] + Math.Min(first, last);
                _mostRest[depth][row] = _mostRest[depth + 1][row] + Math.Max(first, last);
            }
        }
    }

    /// <summary>Whether every variable's values can be numbered exactly.</summary>
    public static bool CanList(SearchSpace space) =>
        space.Axes > 0 && space.Domains.All(domain => domain.Size <= DiscreteDomain.MostIndexed);

    /// <summary>Writes the next point. False when there is none.</summary>
    public bool Next(Span<double> unit)
    {
        int depth = 0;
        for (long tries = 0; tries < MostTries && _digits[0] < _space.Discrete[0].Size; tries++)
        {
            if (_digits[depth] >= _space.Discrete[depth].Size)
            {
                depth--;
                Increment(depth);
            }
            else if (!CanComplete(depth))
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
                return true;
            }
        }

        return false;
    }

    public void Persist(StateCodec state)
    {
        state.Items(_digits.AsSpan());
        StateCodec.Require(
            _digits.All(digit => digit >= 0 && double.IsInteger(digit)),
            "the walk through a discrete space"
        );
    }

    private double TermAt(int row, int depth, double digit) =>
        _space.Discrete[depth] is IntegerDomain levels ? _rows.All[row].Row[levels.Column] * levels.ValueAt(digit) : 0;

    private void Increment(int depth)
    {
        _digits[depth]++;
        _digits.AsSpan(depth + 1).Clear();
    }

    private bool CanComplete(int depth)
    {
        for (int row = 0; row < _rows.All.Count; row++)
        {
            double sum = _sums[depth][row] + TermAt(row, depth, _digits[depth]);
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
            _space.Discrete[depth].MoveTo(_digits[depth], unit);
        }
    }
}
