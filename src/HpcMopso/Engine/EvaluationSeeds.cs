using HpcMopso.Simd;

namespace HpcMopso.Engine;

/// <summary>
/// Gives each evaluation a seed that fits a signed 32-bit integer and is not 0, which many solvers take for "any". The
/// ids are shuffled, so no two of the first 2³¹ − 1 share a seed and neighbours' seeds are unrelated.
/// </summary>
internal static class EvaluationSeeds
{
    private const uint Mask = int.MaxValue;
    private const int Rounds = 3;

    public static int Of(ulong runSeed, long id)
    {
        uint seed = 1 + (uint)((ulong)id % Mask);
        do
        {
            seed = Shuffled(seed, runSeed);
        } while (seed == 0);

        return (int)seed;
    }

    /// <summary>Each step maps the numbers of 31 bits one to one.</summary>
    private static uint Shuffled(uint value, ulong key)
    {
        for (int round = 0; round < Rounds; round++)
        {
            key = RandomStream.Mix(key + 1);
            value = ((value + (uint)key) * 0x2C1B3C6D) & Mask;
            value ^= value >> 15;
        }

        return value;
    }
}
