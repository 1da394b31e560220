using System.Runtime.Intrinsics;
using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Swarms.Guides;

/// <summary>
/// The sigma method of Mostaghim and Teich (2003): the guide is the member nearest to the particle in sigma, which has
/// one component (f_i² − f_j²)/Σf² for each pair i &lt; j. With s = f²/Σf², the squared distance between two sigma
/// vectors is M·|s − s'|², since the components of s − s' sum to zero. So members are compared in s, which has only M
/// components.
/// </summary>
internal sealed class SigmaGuides(NativeHeap heap, int objectives) : IGuideRule
{
    // One row for each bundle of members, column by column, in order of position.
    private readonly Rows<Vector256<double>> _shares = new(heap, objectives);
    private readonly Rows<long> _ids = new(heap);

    public void Choose(ArchiveView archive, Scores particles, Span<int> guides, RandomStream random)
    {
        Span<double> shares = stackalloc double[objectives];
        Refresh(archive, shares);
        for (int n = 0; n < guides.Length; n++)
        {
            Shares(particles[n].Objectives, shares);
            guides[n] = archive.Members[Nearest(shares, archive.Count)];
        }
    }

    /// <summary>A point with no direction (zero, infinite or infeasible) counts as the diagonal.</summary>
    private static void Shares(ReadOnlySpan<double> f, Span<double> shares)
    {
        double sum = 0;
        foreach (double value in f)
        {
            sum += value * value;
        }

        for (int d = 0; d < f.Length; d++)
        {
            shares[d] = double.IsNormal(sum) ? f[d] * f[d] / sum : 1.0 / f.Length;
        }
    }

    private void Refresh(ArchiveView archive, Span<double> shares)
    {
        _shares.Resize(Math.Max(_shares.Count, Columns.Bundles(archive.Count)));
        for (int position = 0; position < archive.Count; position++)
        {
            int slot = archive.Members[position];
            if (position == _ids.Count)
            {
                _ids.Add(long.MinValue);
            }

            if (_ids[position] != archive.Id(slot))
            {
                _ids[position] = archive.Id(slot);
                Shares(archive.Objectives(slot), shares);
                Span<Vector256<double>> bundle = _shares.Row(position / Columns.Bundle);
                for (int d = 0; d < shares.Length; d++)
                {
                    bundle[d] = bundle[d].WithElement(position % Columns.Bundle, shares[d]);
                }
            }
        }
    }

    /// <summary>The first position at the least distance.</summary>
    private int Nearest(ReadOnlySpan<double> shares, int count)
    {
        int nearest = 0;
        double least = double.PositiveInfinity;
        for (int n = 0; n < Columns.Bundles(count); n++)
        {
            Span<Vector256<double>> bundle = _shares.Row(n);
            Vector256<double> distance = Vector256<double>.Zero;
            for (int d = 0; d < shares.Length; d++)
            {
                Vector256<double> difference = bundle[d] - Vector256.Create(shares[d]);
                distance += difference * difference;
            }

            uint closer = Vector256.LessThan(distance, Vector256.Create(least)).ExtractMostSignificantBits();
            if (closer == 0)
            {
                continue;
            }

            for (closer &= LaneMask.Live(n, count); closer != 0; closer &= closer - 1)
            {
                int lane = LaneMask.Lowest(closer);
                if (distance[lane] < least)
                {
                    nearest = (n * Columns.Bundle) + lane;
                    least = distance[lane];
                }
            }
        }

        return nearest;
    }
}
