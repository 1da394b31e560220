using System.Text;
using System.Text.Json;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Reports;

/// <summary>
/// Builds one self-contained HTML file. Users' text only enters it as JSON, which the scripts put into text nodes.
/// </summary>
internal static class Page
{
    public static void Write(string path, string body, Action<Utf8JsonWriter> writeData, params string[] scripts) =>
        TextFile.Write(path, page =>
        {
            void Text(string text) => page.Write(Encoding.UTF8.GetBytes(text));
            void Asset(string name) => WriteAsset(page, name);

            void Script(string name)
            {
                Text("<script>\n");
                Asset(name);
                Text("</script>\n");
            }

            Asset("head.html");
            Text("<style>\n");
            Asset("page.css");
            Text("</style>\n</head>\n<body>\n");
            Asset(body);

            // The large script needs no data, so it is written while some of that is still being worked out.
            Script(Charts.Script);
            Text("<script type=\"application/json\" id=\"data\">");
            using (var json = new Utf8JsonWriter(page))
            {
                writeData(json);
            }

            Text("\n</script>\n");
            Array.ForEach(["page.js", "numbers.js", "charts.js", .. scripts], Script);
            Text("</body>\n</html>\n");
        });

    /// <summary>Straight from the program's image, where the runtime allows.</summary>
    private static unsafe void WriteAsset(Stream page, string name)
    {
        using Stream asset = typeof(Page).Assembly.GetManifestResourceStream(name) ?? Charts.Open(name);
        if (asset is UnmanagedMemoryStream mapped)
        {
            page.Write(new ReadOnlySpan<byte>(mapped.PositionPointer, (int)mapped.Length));
        }
        else
        {
            asset.CopyTo(page);
        }
    }
}
