namespace HpcMopso.Problems.Linear.Projections;

/// <summary>Chooses how to project onto a polytope, by the number and the form of its rows.</summary>
internal sealed class Methods(Polytope polytope, int equalities)
{
    /// <summary>Below this many rows, Newton's method is quickest whatever they are like.</summary>
    private const int FewRows = 8;

    /// <summary>From this many variables on, sparse rows are worth their own method.</summary>
    private const int ManyVariables = 30;

    /// <summary>The method of the paper's presets, whose points never change.</summary>
    public IProjection Frozen { get; } = new DualNewton(polytope);

    /// <summary>The one that copes best with rows that are all but parallel.</summary>
    public IProjection Careful =>
        field ??= polytope.Variables <= ActiveSet.MostVariables ? new ActiveSet(polytope) : Frozen;

    public IProjection Usual => field ??= Quickest();

    private IProjection Quickest()
    {
        int rows = polytope.Rows.Length;
        if (rows < FewRows)
        {
            return Frozen;
        }

        bool isLarge = polytope.Variables >= ManyVariables && rows >= ManyVariables - 1;
        IProjection? sparse = isLarge ? InteriorPoint.For(polytope) : null;

        // Each bound that comes into play costs the active set a step, and Newton's method nothing.
        bool boundsAbound = polytope.Variables > 4 * (rows - equalities) + (2 * equalities);
        return sparse != null ? new FirstTry(new DualNewton(polytope, FewRows), sparse, polytope.Variables)
            : boundsAbound ? Frozen
            : Careful;
    }

    /// <summary>Most points come from one that is inside, and break only a few rows.</summary>
    private sealed class FirstTry(IProjection quick, IProjection sure, int variables) : IProjection
    {
        private readonly double[] _start = new double[variables];

        public Outcome Project(Span<double> z)
        {
            z.CopyTo(_start);
            Outcome outcome = quick.Project(z);
            if (outcome != Outcome.GaveUp)
            {
                return outcome;
            }

            _start.CopyTo(z);
            return sure.Project(z);
        }
    }
}
