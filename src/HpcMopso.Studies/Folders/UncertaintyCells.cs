using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Folders;

/// <summary>
/// The last columns of a noisy run's front: NAME_error for each objective and constraint, repeats, and with constraints
/// feasible_chance. Other runs have none.
/// </summary>
internal sealed class UncertaintyCells
{
    private readonly Uncertainty? _uncertainty;
    private readonly int _objectives;
    private readonly int _constraints;

    /// <param name="result">The front.</param>
    /// <param name="taken">The names of the columns before. One of these gets an underscore after it.</param>
    public UncertaintyCells(Result result, IEnumerable<string> taken)
    {
        Problem problem = result.Problem;
        (_uncertainty, _objectives, _constraints) = (
            result.Uncertainty,
            problem.Objectives.Count,
            problem.Constraints.Count
        );
        if (_uncertainty == null)
        {
            return;
        }

        HashSet<string> used = [.. taken];
        string Unused(string name) => used.Add(name) ? name : Unused($"{name}_");
        IEnumerable<string> errors = problem.Names.Skip(problem.Variables.Count).Select(name => $"{name}_error");
        Names = [.. errors.Concat(_constraints > 0 ? ["repeats", "feasible_chance"] : ["repeats"]).Select(Unused)];
    }

    public string[] Names { get; } = [];

    public Cell At(int row, int column)
    {
        int j = column - _objectives;
        return j < 0 ? Cell.Of(_uncertainty!.FError[(row * _objectives) + column])
            : j < _constraints ? Cell.Of(_uncertainty!.GError[(row * _constraints) + j])
            : j == _constraints ? Cell.Of(_uncertainty!.Repeats[row])
            : Cell.Of(_uncertainty!.FeasibleChance[row]);
    }
}
