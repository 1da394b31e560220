using HpcMopso.Models;
using HpcMopso.Problems;
using HpcMopso.Problems.Domains;

namespace HpcMopso.Engine.Predictions;

/// <summary>
/// The axes on which designs are modelled. They are the search's, but a permutation has each item's place, as
/// schedules need, and if it is short each item's successor too, as routes do.
/// </summary>
internal sealed class Features
{
    private const int MostWithSuccessors = 25;
    private readonly SearchSpace _space;
    private readonly Problem _problem;

    public Features(Problem problem)
    {
        _problem = problem;
        _space = new SearchSpace(new Problem(problem.Variables, problem.Objectives));
        List<bool> ordered = [];
        foreach (Domain domain in _space.Domains)
        {
            int first = ordered.Count;
            bool isOrder = domain is PermutationDomain;
            ordered.AddRange(Enumerable.Repeat(domain.IsOrdered || isOrder, domain.Axes));
            ordered.AddRange(Enumerable.Repeat(false, HasSuccessors(domain) ? domain.Axes : 0));
            int[] columns = [.. domain.AllAxes.Select(domain.ColumnOf).Distinct()];
            Groups.AddRange(
                domain is SubsetDomain
                    ? columns.Select((column, k) => new Group((first + k)..(first + k + 1), [column]))
                    : [new Group(first..ordered.Count, columns)]
            );
        }

        Ordered = [.. ordered];
    }

    /// <summary>For each axis, whether its values have an order.</summary>
    public bool[] Ordered { get; }

    public List<Group> Groups { get; } = [];

    /// <summary>Null unless the problem could be evaluated there, if only with wider bounds.</summary>
    public double[]? Of(double[] x)
    {
        if (!_space.CanEvaluate(x))
        {
            return null;
        }

        const double Farthest = 1e6;
        double[] unit = new double[_space.Axes];
        _space.Place(x, unit);
        double[] point =
        [
            .. _space.Domains.SelectMany(domain =>
                domain is PermutationDomain ? OfOrder(domain, x) : unit.AsSpan(domain.FirstAxis, domain.Axes).ToArray()
            ),
        ];
        return Array.TrueForAll(point, double.IsFinite)
            ? Array.ConvertAll(point, share => Math.Clamp(share, -Farthest, Farthest))
            : null;
    }

    /// <summary>Why <see cref="Of"/> gives null.</summary>
    public string FaultOf(double[] x) => _space.FaultOf(x) ?? "it is no design of the problem";

    /// <summary>Whether the variables that the problem fixes have their values. They have no axes.</summary>
    public bool KeepsFixed(double[] x) =>
        _problem
            .Variables.Zip(x)
            .All(cell =>
                cell.First.Lower < cell.First.Upper || cell.Second == cell.First.Lower || double.IsNaN(cell.Second)
            );

    /// <summary>Sets of columns whose values all but follow from each other at some points.</summary>
    public List<int[]> Entangled(double[][] points)
    {
        bool IsPlain(Group group) => group.Axes.End.Value == group.Axes.Start.Value + 1 && Ordered[group.Axes.Start];
        var columns = Groups.Where(IsPlain).ToDictionary(group => group.Axes.Start.Value, group => group.Columns[0]);
        return Collinearity
            .Among(points, columns.Keys)
            .ConvertAll(axes => Array.ConvertAll(axes, axis => columns[axis]));
    }

    public double SquaredDistance(double[] a, double[] b)
    {
        const double LabelsApart = 0.5;
        double sum = 0;
        for (int axis = 0; axis < a.Length; axis++)
        {
            double gap = a[axis] - b[axis];
            gap = Ordered[axis] || gap == 0 ? gap : LabelsApart;
            sum += gap * gap;
        }

        return sum;
    }

    private static bool HasSuccessors(Domain domain) => domain is PermutationDomain { Axes: <= MostWithSuccessors };

    private static double[] OfOrder(Domain domain, double[] x)
    {
        int items = domain.Axes;
        double[] places = new double[items];
        double[] successors = new double[HasSuccessors(domain) ? items : 0];
        for (int place = 0; place < items && !double.IsNaN(x[domain.Column]); place++)
        {
            int item = (int)x[domain.Column + place];
            places[item] = (place + 0.5) / items;
            if (HasSuccessors(domain))
            {
                successors[item] = (x[domain.Column + ((place + 1) % items)] + 0.5) / items;
            }
        }

        return [.. places, .. successors];
    }

    /// <summary>Axes that only change together, and the columns that they stand for.</summary>
    public sealed record Group(Range Axes, int[] Columns);
}
