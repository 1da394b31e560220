using System.Diagnostics;
using HpcMopso.Memory;
using HpcMopso.Storage;
using HpcMopso.Studies.Folders;

namespace HpcMopso.Studies.Runs;

/// <summary>
/// Tables on their way to a run that another process is writing. Each is one file in the run's inbox, which appears
/// whole, and is deleted once the run has stored its rows. If a kill comes between the two, it is taken again, and then
/// adds nothing.
/// </summary>
internal sealed class Letterbox(RunFiles files)
{
    private const string Extension = ".rows";
    private const int Format = 1;
    private static readonly TimeSpan s_interval = TimeSpan.FromMilliseconds(100);
    private readonly Lock _gate = new();
    private long _lastLook;

    /// <summary>The oldest first.</summary>
    public string[] Letters =>
        Directory.Exists(files.Inbox)
            ? [.. Directory.GetFiles(files.Inbox, $"*{Extension}").Order(StringComparer.Ordinal)]
            : [];

    public static List<StartPoint> Read(string letter)
    {
        using FileStream stream = DurableFile.OpenShared(letter);
        return FileFormat.Reading<List<StartPoint>>($"'{letter}'", () =>
        {
            var state = new StateCodec(stream, reading: true);
            StateCodec.Require(state.Read<int>() == Format, "its version");
            return state.ReadList(() => DefinitionFormat.ReadStart(state, FileFormat.Journal.Newest));
        });
    }

    /// <summary>Returns the letter's path.</summary>
    public string Post(IReadOnlyList<StartPoint> rows)
    {
        Directory.CreateDirectory(files.Inbox);
        string letter = Path.Join(
            files.Inbox,
            $"{DateTime.UtcNow:yyyyMMdd-HHmmss-fffffff}-{Guid.NewGuid():N}{Extension}"
        );
        DurableFile.Replace(letter, stream =>
        {
            var state = new StateCodec(stream, reading: false);
            state.Value(Format);
            DefinitionFormat.WriteStarts(state, rows);
        });
        return letter;
    }

    /// <summary>From here on, the optimiser takes what has come before it hands out points.</summary>
    public void Serve(Optimizer optimizer) =>
        optimizer.BeforeAsk = () =>
        {
            if (Stopwatch.GetElapsedTime(_lastLook) >= s_interval)
            {
                Deliver(optimizer);
            }
        };

    public void Deliver(Optimizer optimizer)
    {
        lock (_gate)
        {
            _lastLook = Stopwatch.GetTimestamp();
            Array.ForEach(Letters, letter => Deliver(letter, optimizer));
        }
    }

    /// <summary>A letter that the run cannot take must not end it.</summary>
    private void Deliver(string letter, Optimizer optimizer)
    {
        try
        {
            List<StartPoint> rows = Read(letter);
            optimizer.Add(rows);
            if (optimizer.Recorder == null)
            {
                Checkpoint.Save(optimizer, files.Checkpoint);
            }

            File.Delete(letter);
            files.Listener.Say($"Took a table of {rows.Count} rows from 'hpcmopso add'.");
        }
        catch (Exception error) when (error is ArgumentException or InvalidDataException or InvalidOperationException)
        {
            File.Move(letter, $"{letter}.refused", overwrite: true);
            files.Listener.Say(
                $"A table from 'hpcmopso add' was refused, and none of its rows is taken: {error.Message}"
            );
        }
    }
}
