using HpcMopso.Archives;
using HpcMopso.Noise;
using HpcMopso.Simd;

namespace HpcMopso.Engine;

/// <summary>Chooses the points of a noisy run that has tried every design.</summary>
internal sealed class SecondLooks(Measurements table, ArchiveView archive)
{
    /// <summary>After this many replicates that all agreed, nothing is left to learn.</summary>
    private const int ProofOfNoNoise = 30;
    private const int Draws = 12;

    /// <summary>In standard errors. It is wide, since a design that was unlucky gets no other chance.</summary>
    private const double Hope = 3;

    public bool AreOfUse => table.HasResults && (table.Replicates < ProofOfNoNoise || table.HasSeenNoise);

    /// <summary>Of a few designs, the least tried that might yet be on the front.</summary>
    public ReadOnlySpan<double> Next(RandomStream random)
    {
        int[] drawn = [.. Enumerable.Range(0, Draws).Select(_ => random.Below(table.Count))];
        int[] member = archive.Count == 0 ? [] : [table.DesignIn(archive.RandomSlot(random))];
        return table.Unit(drawn.Concat(member).MinBy(design => (Hopelessness(design), table.Tries(design))));
    }

    private int Hopelessness(int design)
    {
        Score hoped = table.Leaning(design, -Hope).Score;
        if (hoped.Failed)
        {
            return 2;
        }

        return hoped.Feasible && !archive.Covers(hoped.Objectives) ? 0 : 1;
    }
}
