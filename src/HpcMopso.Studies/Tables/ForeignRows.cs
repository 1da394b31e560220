using HpcMopso.Engine.Earlier;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Tables;

/// <summary>
/// Puts another optimiser's table into a problem's terms. Columns that its maker only numbers go by position, if the
/// problem has as many and finds none of them by name.
/// </summary>
internal sealed class ForeignRows(NamedTable table, Maker maker, Problem problem)
{
    private readonly string[] _names = Array.ConvertAll(table.Columns, column =>
        problem.Names.Contains(column) || table.Columns.Contains(maker.OwnName(column)) ? column : maker.OwnName(column)
    );
    private readonly Constraint[] _limits =
    [
        .. problem.Constraints.Where((limit, j) => limit.HasLimit && !problem.ObjectiveLimits.Covers(j)),
    ];
    private readonly List<string> _renamed = [];

    public static NamedTable Applied(NamedTable table, Problem problem, IListener? listener) =>
        table.Variables == null && Maker.Of(table.Columns) is { } maker
            ? new ForeignRows(table, maker, problem).Translated(listener)
            : table;

    private static string TextOf(Value? cell) => cell == null ? "" : cell.Text ?? Numbers.Format(cell.Number);

    private NamedTable Translated(IListener? listener)
    {
        Assign(maker.Variables, [.. problem.Variables.Select(variable => variable.Name)]);
        string[] objectives = [.. problem.Objectives.Select(objective => objective.Name)];
        Assign(maker.Objectives, objectives);
        if (maker.Objectives.Length > 0 && LacksAll(objectives))
        {
            string own = Quote.List(maker.Objectives.Select(column => _names[column]));
            listener?.Say($"{table.Name} has the objectives {own}, but the problem has {Quote.List(objectives)}.");
        }

        bool IsEquality(Constraint limit) => maker.Name == Maker.Dakota && limit.Lower == limit.Upper;
        Assign(
            [.. maker.Constraints.Except(maker.Equalities)],
            [.. _limits.Where(limit => !IsEquality(limit)).Select(limit => limit.Name)]
        );
        Assign(maker.Equalities, [.. _limits.Where(IsEquality).Select(limit => limit.Name)]);
        string[] listed = ListedConstraints();
        string[] names = [.. _names, .. listed];

        // Where the problem has limits of its own on these rows, those count, and not the maker's.
        bool isJudgedAgain =
            _limits.Any(limit => names.Contains(limit.Name))
            && !maker.Constraints.Any(column => !problem.Names.Contains(_names[column]));
        if (_renamed.Count > 0)
        {
            listener?.Say($"{table.Name} is a table of {maker.Name}; by position, {Quote.List(_renamed)}.");
        }

        return table with
        {
            Columns = names,
            Rows = table.Rows.ConvertAll(row => Translated(row, listed.Length, isJudgedAgain)),
        };
    }

    private NamedRow Translated(NamedRow row, int listed, bool isJudgedAgain)
    {
        string[] cells = Array.ConvertAll(row.Cells, TextOf);
        double[] values = listed > 0 ? Maker.NumbersIn(cells[maker.ConstraintList]) : [];
        IEnumerable<Value?> more = Enumerable
            .Range(0, listed)
            .Select(j => j < values.Length ? new Value(values[j]) : null);
        row = row with { Cells = [.. row.Cells, .. more] };
        return maker.Judge(cells) switch
        {
            Verdict.Failed => row with { Failure = $"{maker.Name} did not complete it" },
            Verdict.Unfinished => row with { IsPending = true },
            Verdict.Infeasible when !isJudgedAgain => row with
            {
                Exclusion = $"{maker.Name} {NamedRow.SourcesVerdict}",
            },
            _ => row,
        };
    }

    private bool LacksAll(IEnumerable<string> names) =>
        !names.Select(ColumnMap.Loose).Intersect(_names.Select(ColumnMap.Loose)).Any();

    private void Assign(int[] columns, string[] names)
    {
        bool areUnnamed = columns.All(column =>
            _names[column] == table.Columns[column] && !problem.Names.Contains(_names[column])
        );
        bool wantsNoNames = names.Index().All(name => name.Item == $"f{name.Index + 1}");
        if (columns.Length != names.Length || !(areUnnamed || wantsNoNames) || !LacksAll(names))
        {
            return;
        }

        foreach ((int column, string name) in columns.Zip(names))
        {
            _renamed.Add($"{_names[column]} is {name}");
            _names[column] = name;
        }
    }

    /// <summary>
    /// The problem's constraints, if they are as many as each row lists, and hold up to 0 as those do.
    /// </summary>
    private string[] ListedConstraints()
    {
        if (maker.ConstraintList < 0)
        {
            return [];
        }

        string[] names = Array.ConvertAll(_limits, limit => limit.Name);
        int count = table
            .Rows.Select(row => Maker.NumbersIn(TextOf(row.Cells[maker.ConstraintList])).Length)
            .DefaultIfEmpty()
            .Max();
        bool areAlike =
            count == names.Length && _limits.All(limit => limit is { Lower: double.NegativeInfinity, Upper: 0 });
        return areAlike && LacksAll(names) ? names : [];
    }
}
