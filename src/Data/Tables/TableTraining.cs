namespace Sfls.Data.Tables;

/// <summary>Reads a problem's tables, all under the encoding that the training rows give.</summary>
internal static class TableTraining
{
    public static EncodedFiles Load(DataSettings settings, DataFile data, DataFile? constraints, DataFile? test, List<string> notes)
    {
        Table table = TableLearner.Open(data, settings, notes);
        int label = settings.Label is { } name
            ? table.Require(name, "label")
            : throw data.Error(
                $"this is a table, so 'label' must name the column to predict. {table.DescribeColumns()}", "problem.label");
        Holdout? holdout = settings.Holdout;
        holdout?.Check(data, table.Rows().Count());
        TableEncoding encoding = new TableLearner(table, settings, notes)
            .Learn(label, row => IsTraining(row) && !(settings.Calibrates && Calibration.Has(row)));
        return new EncodedFiles(
            encoding,
            new TableEncoder(encoding, table, data.Name).ReadExamples(IsTraining, notes, settings.Calibrates),
            Read(constraints),
            holdout is null
                ? Read(test)
                : new TableEncoder(encoding, table, $"{data.Name} (held out)").ReadExamples(holdout.Has, notes));

        bool IsTraining(int row) => holdout?.Has(row) != true;

        Examples? Read(DataFile? file) => file is null ? null : encoding.Read(file, settings.Dialect, notes);
    }
}
