using System.Collections.Concurrent;
using System.Text;
using HpcMopso.Studies.Text;

namespace HpcMopso.Solvers.Simulators;

/// <summary>A child's non-blank lines, read on a thread of their own.</summary>
internal sealed class Transcript : IDisposable
{
    private readonly BlockingCollection<string> _lines = new(boundedCapacity: 4);

    public Transcript(Stream output) => new Thread(() => Read(output), 256 << 10) { IsBackground = true }.Start();

    public bool Ended => _lines.IsCompleted;

    public string? Fault { get; private set; }

    public string? Next(TimeSpan wait, CancellationToken cancellation) =>
        _lines.TryTake(out string? line, (int)Math.Ceiling(wait.TotalMilliseconds), cancellation) ? line : null;

    public void Dispose() => _lines.CompleteAdding();

    private void Read(Stream output)
    {
        try
        {
            using var reader = new LineReader("the program's output", output, [], Encoding.UTF8);
            while (reader.ReadLine() is { } line)
            {
                // A child that dies in mid-line may have cut its last number short.
                if (!reader.LineWasEnded)
                {
                    Fault = $"the program's output ended in the middle of the line {Quote.Of(line)}";
                }
                else if (!string.IsNullOrWhiteSpace(line))
                {
                    _lines.Add(line);
                }
            }
        }
        catch (Exception error) when (error is IOException or InvalidDataException or InvalidOperationException)
        {
            Fault = error.Message;
        }

        _lines.CompleteAdding();
    }
}
