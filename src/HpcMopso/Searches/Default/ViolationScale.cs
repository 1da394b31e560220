using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Searches.Default;

/// <summary>
/// Sums violations with no regard to the constraints' units. Each is measured by the median of the first changes in its
/// constraint from one evaluation to the next, which for a new run is its spread over the whole space.
/// </summary>
internal sealed class ViolationScale(NativeHeap heap, IReadOnlyList<Constraint> constraints)
{
    private const int Changes = 15;

    // By constraint: its last value, its changes in ascending order, and how many of those there are.
    private readonly Rows<double> _last = new Rows<double>(heap).Filled(constraints.Count, double.NaN);
    private readonly Rows<double> _changes = new Rows<double>(heap, Changes).Filled(constraints.Count);
    private readonly Rows<int> _counts = new Rows<int>(heap).Filled(constraints.Count);
    private readonly Constraint[] _constraints = [.. constraints];

    /// <summary>
    /// The result with its violation in these measures. One that failed or was rejected is left as it is.
    /// </summary>
    public Observation Rescale(in Observation result)
    {
        if (result.Score.Violation > Score.MostViolation)
        {
            return result;
        }

        double sum = 0;
        for (int j = 0; j < _constraints.Length; j++)
        {
            Note(j, result.Constraints[j]);
            double violation = _constraints[j].Violation(result.Constraints[j]);
            if (violation > 0)
            {
                sum += _counts[j] == 0 ? 1 : violation / _changes.Row(j)[_counts[j] / 2];
            }
        }

        return result.Score.Feasible
            ? result
            : result.WithViolation(Math.Clamp(sum, double.Epsilon, Score.MostViolation));
    }

    public void Persist(StateCodec state)
    {
        state.Items(_last.All);
        state.Items(_changes.All);
        state.Items(_counts.All);
        StateCodec.Require(
            !_counts.All.ContainsAnyExceptInRange(0, Changes) && Values.Within(_changes.All, 0, double.MaxValue),
            "a constraint's scale"
        );
    }

    private void Note(int j, double value)
    {
        if (_counts[j] == Changes)
        {
            return;
        }

        double change = Math.Abs(value - _last[j]);
        _last[j] = value;
        if (change > 0 && double.IsFinite(change))
        {
            _changes.Row(j)[_counts[j]++] = change;
            _changes.Row(j)[.._counts[j]].Sort();
        }
    }
}
