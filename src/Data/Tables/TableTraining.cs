namespace Sfls.Data.Tables;

/// <summary>Reads a problem's tables, all under the encoding that the training rows give.</summary>
internal static class TableTraining
{
    public static EncodedFiles Load(DataSettings settings, DataFile data, DataFile? constraints, DataFile? test, List<string> notes)
    {
        Table table = TableLearner.Open(data, settings, notes);
        TableLearner learner = new(table, settings, notes);
        (int? found, ColumnTest? labelTest) = learner.FindLabel();
        int label = found ?? throw data.Error(
            $"this is a table, so 'label' must name the column to predict. {table.DescribeColumns()}", "problem.label");
        Holdout? holdout = settings.Holdout;
        holdout?.Check(data, table.Rows().Count());
        Func<int, bool> isTraining = row => holdout?.Has(row) != true;
        Func<int, bool>? isHeldOut = holdout is null ? null : holdout.Has;
        if (settings.Fold is { } fold)
        {
            (isTraining, isHeldOut) = fold.Split(data, [.. table.Rows().Select((cells, row) =>
                isTraining(row) && !(settings.HasConfidence && Calibration.Has(row)) ? table.Label(cells, label, labelTest) : null)]);
        }

        TableEncoding encoding = learner.Learn(row => isTraining(row) && !(settings.Calibrates && Calibration.Has(row)));
        Examples train = new TableEncoder(encoding, table, data.Name).ReadExamples(isTraining, notes, settings.Calibrates);
        notes.AddRange(LabelLeaks.Find(encoding, train).Select(leak => $"{data.Name}: {leak}"));
        return new EncodedFiles(
            encoding,
            train,
            Read(constraints),
            isHeldOut is null
                ? Read(test)
                : new TableEncoder(encoding, table, $"{data.Name} (held out)").ReadExamples(isHeldOut, notes));

        Examples? Read(DataFile? file) => file is null ? null : encoding.Read(file, settings.Dialect, notes);
    }
}
