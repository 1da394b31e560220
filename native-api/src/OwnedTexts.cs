using System.Runtime.InteropServices;

namespace HpcMopso.Native;

/// <summary>C strings that last as long as the handle that gave them out.</summary>
internal sealed class OwnedTexts : IDisposable
{
    private readonly Dictionary<string, nint> _copies = [];

    /// <summary>NULL for null.</summary>
    public nint Of(string? text)
    {
        if (text == null)
        {
            return 0;
        }

        lock (_copies)
        {
            if (!_copies.TryGetValue(text, out nint copy))
            {
                copy = Marshal.StringToCoTaskMemUTF8(text);
                _copies[text] = copy;
            }

            return copy;
        }
    }

    public void Dispose()
    {
        foreach (nint copy in _copies.Values)
        {
            Marshal.FreeCoTaskMem(copy);
        }
    }
}
