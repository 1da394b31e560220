using HpcMopso.Simd;

namespace HpcMopso.Problems.Linear.Lattices;

/// <summary>Takes a vector of whole numbers, and says whether it is the one that was sought.</summary>
internal delegate bool Visitor(ReadOnlySpan<double> whole);

/// <summary>
/// The vectors of whole numbers, under a measure of length in which some sums of their entries count too. Its basis is
/// reduced (Lenstra, Lenstra and Lovász, 1982), so the vectors near a point can be listed (Schnorr and Euchner, 1994).
/// With heavy weights on the sums, the short vectors are those that keep them (Aardal, Hurkens and Lenstra, 2000).
/// </summary>
internal sealed class Lattice
{
    private const double Lovasz = 0.99;
    private const int MostSteps = 2_000_000;

    private readonly int _n;
    private readonly double[] _scales;
    private readonly (double[] Coefficients, double Weight)[] _sums;

    // The basis as whole numbers, and its Gram-Schmidt vectors in the measured space with their squares and shares.
    private readonly double[][] _basis;
    private readonly double[][] _orthogonal;
    private readonly double[] _squares;
    private readonly double[][] _shares;

    // During a listing, by level: the vector so far, and what is left of the target along each lower level.
    private readonly double[][] _partial;
    private readonly double[][] _centres;

    /// <param name="scales">The length of one step in each entry.</param>
    /// <param name="sums">Each with the length that a change of 1 in it has.</param>
    public Lattice(double[] scales, (double[] Coefficients, double Weight)[] sums)
    {
        (_n, _scales, _sums) = (scales.Length, scales, sums);
        double[][] Table(int rows, int width) => [.. Enumerable.Range(0, rows).Select(_ => new double[width])];
        (_basis, _shares, _orthogonal) = (Table(_n, _n), Table(_n, _n), Table(_n, _n + sums.Length));
        (_partial, _centres, _squares) = (Table(_n + 1, _n), Table(_n + 1, _n), new double[_n]);
        for (int k = 0; k < _n; k++)
        {
            _basis[k][k] = 1;
        }

        Reduce();
    }

    /// <summary>How many more steps listings may take.</summary>
    public long Work { get; set; }

    /// <summary>
    /// Turns to a target, and returns the squared distance of a vector that is near it (Babai, 1986). The second round
    /// starts from that vector, and so has small numbers to work with.
    /// </summary>
    /// <param name="entries">The target's entries, which need not be whole.</param>
    /// <param name="totals">Its sums. If no entries have them, distances count from the nearest point that has.</param>
    public double Aim(ReadOnlySpan<double> entries, ReadOnlySpan<double> totals)
    {
        const int Rounds = 2;
        double[] origin = _partial[_n];
        double[] rest = new double[_n + _sums.Length];
        for (int i = 0; i < _n; i++)
        {
            origin[i] = Math.Round(entries[i]);
        }

        for (int round = 0; round <= Rounds; round++)
        {
            WriteOffset(entries, totals, origin, rest);
            for (int k = _n - 1; k >= 0 && round < Rounds; k--)
            {
                double times = Math.Round(Dense.Dot(rest, _orthogonal[k]) / _squares[k]);
                Dense.AddScaled(origin, times, _basis[k]);
                Dense.AddScaled(rest, -times, Measured(_basis[k]));
            }
        }

        for (int k = 0; k < _n; k++)
        {
            _centres[_n][k] = Dense.Dot(rest, _orthogonal[k]) / _squares[k];
        }

        return _centres[_n].Zip(_squares, (centre, square) => centre * centre * square).Sum();
    }

    /// <summary>
    /// Shows the vectors whose squared distance from the target lies above one limit and up to another. True if one was
    /// the one sought. Otherwise it has shown all, unless <see cref="Work"/> has run out.
    /// </summary>
    public bool List(double above, double upTo, Visitor visit) => List(_n - 1, 0, (above, upTo), visit);

    private bool List(int level, double square, (double Above, double UpTo) shell, Visitor visit)
    {
        double centre = _centres[level + 1][level];
        double nearest = Math.Round(centre);
        double side = centre >= nearest ? 1 : -1;
        for (int tried = 0; Work-- > 0; tried++)
        {
            // The nearest, and then each side in turn.
            double times = nearest + (side * (tried % 2 == 1 ? (tried + 1) / 2 : -(tried / 2)));
            double reached = square + ((times - centre) * (times - centre) * _squares[level]);
            if (!(reached <= shell.UpTo))
            {
                break;
            }

            Values.Copy(_partial[level + 1], _partial[level]);
            Dense.AddScaled(_partial[level], times, _basis[level]);
            _centres[level + 1].AsSpan(0, level).CopyTo(_centres[level]);
            Dense.AddScaled(_centres[level], -times, _shares[level].AsSpan(0, level));
            if (level > 0 ? List(level - 1, reached, shell, visit) : reached > shell.Above && visit(_partial[0]))
            {
                return true;
            }
        }

        return false;
    }

    private void WriteOffset(ReadOnlySpan<double> entries, ReadOnlySpan<double> totals, double[] from, double[] offset)
    {
        for (int i = 0; i < _n; i++)
        {
            offset[i] = (entries[i] - from[i]) * _scales[i];
        }

        for (int j = 0; j < _sums.Length; j++)
        {
            offset[_n + j] = (totals[j] - Dense.Dot(from, _sums[j].Coefficients)) * _sums[j].Weight;
        }
    }

    /// <summary>It is always computed afresh from the whole numbers, so that errors do not build up.</summary>
    private double[] Measured(double[] whole)
    {
        double[] vector = new double[_n + _sums.Length];
        for (int i = 0; i < _n; i++)
        {
            vector[i] = whole[i] * _scales[i];
        }

        for (int j = 0; j < _sums.Length; j++)
        {
            vector[_n + j] = Dense.Dot(whole, _sums[j].Coefficients) * _sums[j].Weight;
        }

        return vector;
    }

    /// <summary>If rounding keeps it from ending, the basis is still one, only not as short.</summary>
    private void Reduce()
    {
        int steps = 0;
        for (int k = 0; k < _n; steps++)
        {
            Orthogonalise(k);
            bool mayGoBack = k > 0 && steps < MostSteps;
            if (mayGoBack && Shorten(k))
            {
                continue;
            }

            double share = k > 0 ? _shares[k][k - 1] : 0;
            if (mayGoBack && _squares[k] < (Lovasz - (share * share)) * _squares[k - 1])
            {
                (_basis[k - 1], _basis[k]) = (_basis[k], _basis[k - 1]);
                k--;
            }
            else
            {
                k++;
            }
        }
    }

    /// <summary>Twice over, since the vectors differ much in length.</summary>
    private void Orthogonalise(int k)
    {
        double[] rest = _orthogonal[k] = Measured(_basis[k]);
        Array.Clear(_shares[k]);
        for (int pass = 0; pass < 2; pass++)
        {
            for (int j = 0; j < k; j++)
            {
                double share = Dense.Dot(rest, _orthogonal[j]) / _squares[j];
                _shares[k][j] += share;
                Dense.AddScaled(rest, -share, _orthogonal[j]);
            }
        }

        _squares[k] = Dense.Dot(rest, rest);
    }

    /// <summary>Takes whole multiples of the earlier vectors from one. Says whether that changed it.</summary>
    private bool Shorten(int k)
    {
        bool hasChanged = false;
        for (int j = k - 1; j >= 0; j--)
        {
            if (Math.Abs(_shares[k][j]) > 0.51)
            {
                double times = Math.Round(_shares[k][j]);
                Dense.AddScaled(_basis[k], -times, _basis[j]);
                Dense.AddScaled(_shares[k], -times, _shares[j].AsSpan(0, j));
                hasChanged = true;
            }
        }

        return hasChanged;
    }
}
