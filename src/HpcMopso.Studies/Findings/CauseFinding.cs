using System.Text.Json.Nodes;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Findings;

/// <summary>A cause of failure, and where its points lie.</summary>
internal sealed class CauseFinding
{
    private const int MostVariables = 500;
    private const int MostRanges = 12;
    private const int MostInRegion = 3;
    private const int Sampled = 2000;
    private const int LeastToPlace = 3;

    /// <summary>A region is named if failures at random would crowd as closely this seldom.</summary>
    private const double Chance = 0.01;
    private readonly Spread[] _spreads;

    /// <param name="cause">The failures.</param>
    /// <param name="problem">Theirs.</param>
    /// <param name="all">The run's own evaluations, or none if the cause is not to be placed.</param>
    public CauseFinding(FailureCause cause, Problem problem, Evaluation[] all)
    {
        Cause = cause;
        Evaluation[] sample = [.. Sample.Evenly(all.Length, Sampled).Select(row => all[row])];
        IEnumerable<Spread> spreads = problem
            .Variables.Take(all is [] ? 0 : MostVariables)
            .Select((variable, column) => new Spread(variable, column, cause.Failures, sample));
        _spreads = [.. spreads.Where(spread => spread.IsAlwaysActive).OrderBy(spread => spread.Share)];

        bool StandsOut(Spread spread) =>
            cause.Count >= LeastToPlace && _spreads.Length * ChanceOf(cause.Count, spread.Share, all.Length) < Chance;
        Spread[] region = Narrowing([.. _spreads.Where(StandsOut)], sample);
        int there = region is [] ? 0 : all.Count(past => Array.TrueForAll(region, spread => spread.Holds(past)));
        string place = string.Join(" and ", region.Select(spread => $"{spread.Name} {spread.Extent}"));
        Region = region is [] ? null : $"All have {place}, where {cause.Count} of {there} evaluations failed so.";
    }

    public FailureCause Cause { get; }

    /// <summary>A sentence, or null if its points are not seen to lie anywhere in particular.</summary>
    public string? Region { get; }

    public JsonNode ToJson() =>
        new JsonObject
        {
            ["count"] = Cause.Count,
            ["first_id"] = Cause.Failures[0].Id,
            ["last_id"] = Cause.Last.Id,
            ["message"] = Cause.Last.Failure,
            ["region"] = Region,
            ["ranges"] = new JsonObject(
                _spreads.Take(MostRanges).Select(spread => KeyValuePair.Create(spread.Name, (JsonNode?)spread.Extent))
            ),
        };

    /// <summary>
    /// A bound on the chance that failures at random among all evaluations lie within a stretch that holds some share
    /// of them. Two of the failures only set its ends.
    /// </summary>
    private static double ChanceOf(int failures, double share, int all)
    {
        double within = Math.Max(failures, share * all);
        return Enumerable
            .Range(2, failures - 2)
            .Aggregate((double)failures, (chance, i) => chance * (within - i) / (all - i));
    }

    /// <summary>A variable that only moves with those before it adds nothing to a region.</summary>
    private static Spread[] Narrowing(Spread[] candidates, Evaluation[] sample)
    {
        const double MostKept = 0.8;
        var region = new List<Spread>();
        foreach (Spread spread in candidates)
        {
            Evaluation[] within = Array.FindAll(sample, spread.Holds);
            if (region.Count < MostInRegion && (region is [] || within.Length < MostKept * sample.Length))
            {
                region.Add(spread);
                sample = within;
            }
        }

        return [.. region];
    }

    /// <summary>The range of one variable among the failures, or their labels.</summary>
    private sealed class Spread
    {
        private readonly Variable _variable;
        private readonly int _column;
        private readonly HashSet<double> _values;
        private readonly (double Least, double Most) _ends;

        public Spread(Variable variable, int column, Evaluation[] failures, Evaluation[] sample)
        {
            (_variable, _column, _values) = (variable, column, [.. failures.Select(past => past.X[column])]);
            _ends = (_values.Min(), _values.Max());
            Share = (double)sample.Count(Holds) / sample.Length;
        }

        public string Name => _variable.Name;

        public string Extent => VariableFinding.Extent(_variable, _values);

        public bool IsAlwaysActive => !_values.Contains(double.NaN);

        /// <summary>Of all evaluations, those that lie within it.</summary>
        public double Share { get; }

        public bool Holds(Evaluation past) =>
            _variable.Kind == VariableKind.Choice
                ? _values.Contains(past.X[_column])
                : past.X[_column] >= _ends.Least && past.X[_column] <= _ends.Most;
    }
}
