using System.Numerics;
using HpcMopso.Engine.Ledger;

namespace HpcMopso.Engine;

/// <summary>
/// Tells whether the recent gain is below <see cref="Settings.StallGain"/>. Measuring it is costly, so the present gain
/// is only looked at once that of the last of some fixed times is low too. It all follows from the run's state.
/// </summary>
internal sealed class GainWatch(RunState run)
{
    // The fixed times are at least a tenth of the stall limit apart, and at most this many to each doubling of the run.
    private const int LooksInAWindow = 10;
    private const int LooksInADoubling = 16;

    private (long Time, long Window, double Gain) _atFixedTime;
    private (long Time, long Window, double Gain) _now;

    public bool HasStalled(long window, double least)
    {
        long applied = run.Ledger.Best.Applied;
        long step = Math.Max(
            1,
            Math.Max(window / LooksInAWindow, (1L << BitOperations.Log2((ulong)applied)) / LooksInADoubling)
        );
        long fixedTime = applied / step * step;
        return fixedTime >= window
            && Cached(ref _atFixedTime, fixedTime, window) < least
            && Cached(ref _now, applied, window) < least;
    }

    private double Cached(ref (long Time, long Window, double Gain) known, long time, long window)
    {
        if ((known.Time, known.Window) != (time, window))
        {
            known = (time, window, GainAt(time, window));
        }

        return known.Gain;
    }

    private double GainAt(long time, long window)
    {
        RunLedger ledger = run.Ledger;
        Arrivals arrivals = ledger.Noisy?.Arrivals() ?? ledger.Best.Arrivals.Copy();
        arrivals.RemoveAll(id => id >= time && time < ledger.Best.Applied);
        return Convergence.Of(arrivals, ledger.Scorer.Senses, time, window)?.RecentGain ?? double.NaN;
    }
}
