using HpcMopso.Studies.Folders;

namespace HpcMopso.Studies.ProblemFiles;

/// <summary>Counts what the cheap checks turn away. One thread adds to it while others read it.</summary>
internal sealed class RejectionTally
{
    private readonly Lock _gate = new();
    private readonly Dictionary<string, BrokenCheck> _limits = [];
    private long _checked;
    private long _byPrecheck;

    public Rejections SoFar
    {
        get
        {
            lock (_gate)
            {
                return new Rejections(_checked, _byPrecheck, [.. _limits.Values]);
            }
        }
    }

    public void NotePoint(bool failedPrecheck)
    {
        lock (_gate)
        {
            _checked++;
            _byPrecheck += failedPrecheck ? 1 : 0;
        }
    }

    /// <summary>NaN breaks a limit, and is farther from it than any number.</summary>
    public void NoteBroken(Constraint limit, double value)
    {
        lock (_gate)
        {
            BrokenCheck before = _limits.GetValueOrDefault(limit.Name) ?? new BrokenCheck(limit.Name, 0, double.NaN);
            bool isCloser =
                double.IsNaN(before.Closest)
                || (!double.IsNaN(value) && limit.Violation(value) < limit.Violation(before.Closest));
            _limits[limit.Name] = new BrokenCheck(limit.Name, before.Count + 1, isCloser ? value : before.Closest);
        }
    }
}
