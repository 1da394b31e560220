using HpcMopso.Problems;

namespace HpcMopso.Noise;

/// <summary>Parts the designs among some well-measured ones, so that noise can be pooled place by place.</summary>
internal sealed class Neighbourhoods
{
    private const int Most = 16;

    /// <summary>There is one for about this many replicates.</summary>
    private const int ReplicatesForOne = 40;
    private const int MostCandidates = 200;
    private readonly int[] _homes;

    public Neighbourhoods(Measurements table, SearchSpace space)
    {
        int[] repeated = [.. Enumerable.Range(0, table.Count).Where(design => table.Successes(design) > 1)];
        long replicates = repeated.Sum(design => table.Successes(design) - 1);
        int[] candidates = [.. repeated.OrderByDescending(table.Successes).Take(MostCandidates)];
        Count = (int)Math.Max(1, Math.Min(Math.Min(Most, candidates.Length), replicates / ReplicatesForOne));
        _homes = new int[table.Count];
        double[] distances = [.. Enumerable.Repeat(double.PositiveInfinity, table.Count)];
        for (int home = 0; home < Count && Count > 1; home++)
        {
            // Each centre is the candidate that is furthest from those before.
            ReadOnlySpan<double> centre = table.Unit(candidates.MaxBy(design => distances[design]));
            for (int design = 0; design < table.Count; design++)
            {
                double distance = space.SquaredDistance(centre, table.Unit(design));
                _homes[design] = distance < distances[design] ? home : _homes[design];
                distances[design] = Math.Min(distance, distances[design]);
            }
        }
    }

    public int Count { get; }

    public int Of(int design) => _homes[design];
}
