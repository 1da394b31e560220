using System.Numerics;
using System.Runtime.CompilerServices;

namespace HpcMopso.Simd;

/// <summary>
/// Calls of <see cref="RandomStream.Chance"/> with one probability, worked out ahead so that no branch depends on each.
/// The stream may be drawn from in between.
/// </summary>
internal struct Trials(RandomStream random, double probability)
{
    private const int MostAhead = 64;
    private ulong _successes;
    private ulong _first;
    private ulong _known;

    /// <summary>Tries until a success, but at most that many times. Returns how many failed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int FailuresAmong(int tries)
    {
        int failures = 0;
        while (failures < tries)
        {
            ulong used = random.Position - _first;
            if (used >= _known)
            {
                // Twice the tries, since other draws will use some up.
                (_first, _known, used) = (random.Position, (ulong)Math.Min(MostAhead, 2L * (tries - failures)), 0);
                _successes = random.ForeseeChances(probability, (int)_known);
            }

            int available = Math.Min(tries - failures, (int)(_known - used));
            int run = BitOperations.TrailingZeroCount(_successes >> (int)used);
            if (run < available)
            {
                random.Skip(run + 1);
                return failures + run;
            }

            random.Skip(available);
            failures += available;
        }

        return failures;
    }
}
