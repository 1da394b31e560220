namespace HpcMopso.Studies.Text;

/// <summary>A source of numbered lines of text.</summary>
internal interface ILines : IDisposable
{
    string Name { get; }

    /// <summary>The number of the last line read, from 1.</summary>
    long Line { get; }

    /// <summary>What ended the line before the last one read.</summary>
    string PreviousEnding { get; }

    string? ReadLine();
}
