using HpcMopso.Solvers.Queues;

namespace HpcMopso.Tests;

/// <summary>What a cluster on one machine cannot be made to say quickly.</summary>
public class SlurmTests
{
    private const string Policy =
        "Batch job submission failed: Job violates accounting/QOS policy "
        + "(job submit limit, user's size and/or time limits)";

    [Theory]
    [InlineData("7|TIMEOUT|TimeLimit|a", nameof(JobState.Exceeded), "--time")]
    [InlineData("7|OUT_OF_MEMORY|OutOfMemory|a", nameof(JobState.Exceeded), "--mem")]
    [InlineData("7|BOOT_FAIL|None|a", nameof(JobState.Lost), "BOOT_FAIL")]
    [InlineData("7|PENDING|PartitionTimeLimit|a", nameof(JobState.Queued), "PartitionTimeLimit")]
    [InlineData("7|PENDING|Priority|a", nameof(JobState.Queued), null)]
    [InlineData("7|SUSPENDED|None|a|b", nameof(JobState.Running), null)]
    [InlineData("7|A_NEW_STATE|None|a", nameof(JobState.Queued), null)]
    public void A_line_of_squeue_gives_a_state_and_its_cause(string line, string state, string? cause)
    {
        Listing job = Slurm.Parse(line)!;
        Assert.Equal(("7", state, cause == null), (job.Id, $"{job.State}", job.Remark == null));
        Assert.Contains(cause ?? "", job.Remark ?? "", StringComparison.Ordinal);
    }

    [Theory]
    [InlineData($"sbatch: error: AssocMaxSubmitJobLimit; {Policy}", nameof(Refusal.Full))]
    [InlineData($"sbatch: error: QOSMaxWallDurationPerJobLimit; {Policy}", nameof(Refusal.Other))]
    [InlineData("Batch job submission failed: Resource temporarily unavailable", nameof(Refusal.Full))]
    [InlineData("Unable to contact slurm controller (connect failure)", nameof(Refusal.Down))]
    [InlineData("Invalid account or account/partition combination specified", nameof(Refusal.Other))]
    public void A_refusal_is_waited_out_only_if_it_can_pass(string errors, string kind) =>
        Assert.Equal(kind, $"{Slurm.KindOf(errors)}");
}
