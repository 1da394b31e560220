using System.Text;
using System.Text.Json;
using HpcMopso.Cli.Text;

namespace HpcMopso.Cli.Reports;

/// <summary>
/// Builds one self-contained HTML file. Users' text only enters it as JSON, which the scripts put into text nodes.
/// </summary>
internal static class Page
{
    /// <summary>A script that the page holds as text, and only runs when it is needed: that takes seconds.</summary>
    public const string WebGlCharts = "plotly-webgl.js";
    private const int CopyBytes = 1 << 18;

    public static void Write(string path, string body, Action<Utf8JsonWriter> writeData, params string[] scripts) =>
        TextFile.Write(path, page =>
        {
            void Text(string text) => page.Write(Encoding.UTF8.GetBytes(text));
            void Asset(string name)
            {
                using Stream asset = typeof(Page).Assembly.GetManifestResourceStream(name)!;
                asset.CopyTo(page, CopyBytes);
            }

            Asset("head.html");
            Text("<style>\n");
            Asset("page.css");
            Text("</style>\n</head>\n<body>\n");
            Asset(body);
            Text("<script type=\"application/json\" id=\"data\">");
            using (var json = new Utf8JsonWriter(page))
            {
                writeData(json);
            }

            Text("\n");
            foreach (string script in (string[])["plotly.js", "page.js", .. scripts])
            {
                string attributes = script == WebGlCharts ? " type=\"text/plain\" id=\"webgl-charts\"" : "";
                Text($"</script>\n<script{attributes}>\n");
                Asset(script);
            }

            Text("</script>\n</body>\n</html>\n");
        });
}
