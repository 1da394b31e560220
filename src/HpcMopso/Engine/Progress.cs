namespace HpcMopso;

/// <summary>Counts that are cheap to read during a run.</summary>
/// <param name="Evaluations">Results received, failures included.</param>
/// <param name="Failures">Evaluations that failed.</param>
/// <param name="FrontSize">Members of the archive; results that wait for their generation are not in it yet.</param>
/// <param name="Outstanding">Points handed out whose results have not come.</param>
public readonly record struct Progress(long Evaluations, long Failures, int FrontSize, long Outstanding);
