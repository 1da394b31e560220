using System.Runtime.InteropServices;
using HpcMopso.Engine.Earlier;
using HpcMopso.Studies;
using HpcMopso.Studies.Sheets;
using HpcMopso.Studies.Text;

namespace HpcMopso.Native;

/// <summary>hpcmopso_model: predictions from a run or a table.</summary>
internal sealed unsafe class ModelHandle(Predictor model, string[] notices) : IDisposable
{
    private Predictor Model => model;

    /// <summary>What was said while its table was read.</summary>
    private string[] Notices => notices;

    private OwnedTexts Texts { get; } = new();

    public void Dispose() => Texts.Dispose();

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_model_create")]
    public static Status Create(nint result, nint* model) =>
        Call.Read<ResultHandle>(result, h => Handles.Publish(model, () => new ModelHandle(h.Stored.ToPredictor(), [])));

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_model_of_table")]
    public static Status OfTable(nint problem, nint table, int noisy, nint* model) =>
        Call.Read<ProblemHandle, TableHandle>(problem, table, (p, t) => Handles.Publish(model, () =>
            {
                Problem built = p.Build();
                var said = new KeptMessages();
                List<StartPoint> rows = Table.StartsOf(t.Table, new Matcher(built, purpose: Purpose.Records), said);
                return new ModelHandle(Predictor.Of(built, rows, noisy != 0), [.. t.Notices, .. said.All]);
            }));

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_model_destroy")]
    public static Status Destroy(nint model) => Call.Destroy<ModelHandle>(model);

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_model_size")]
    public static Status Size(nint model, nuint* outputs) =>
        Call.Read<ModelHandle>(model, h => Args.Put(outputs, (nuint)h.Model.Outputs.Count));

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_model_output")]
    public static Status Output(nint model, nuint index, nint* name, double* skill, double* typicalError) =>
        Call.Read<ModelHandle>(model, h =>
        {
            OutputFit fit = h.Model.Outputs[Args.Index(index, h.Model.Outputs.Count, "index")];
            Args.Put(name, h.Texts.Of(fit.Name));
            Args.Put(skill, fit.Skill);
            Args.Put(typicalError, fit.TypicalError);
        });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_model_summary")]
    public static Status Summary(nint model, nint* text) =>
        Call.Read<ModelHandle>(model, h =>
            Args.Put(text, h.Texts.Of(string.Join('\n', [.. h.Notices, .. h.Model.Summary])))
        );

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_model_predict")]
    public static Status Predict(nint model, double* x, nuint length, nint* predictions) =>
        Call.Read<ModelHandle>(model, h => Handles.Publish(predictions, () =>
            {
                var predicted = PredictedTable.Of(h.Model, Args.Span(x, length, "x").ToArray());
                return new TableHandle(predicted.Table, [.. predicted.Warnings]);
            }));

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_model_predict_table")]
    public static Status PredictTable(nint model, nint designs, nint* predictions) =>
        Call.Read<ModelHandle, TableHandle>(model, designs, (h, t) => Handles.Publish(predictions, () =>
            {
                var said = new KeptMessages();
                var predicted = PredictedTable.Of(h.Model, t.Table, skipsInvalid: false, said);
                return new TableHandle(predicted.Table, [.. t.Notices, .. said.All, .. predicted.Warnings]);
            }));
}
