using Sfls.Algorithms;
using Sfls.Algorithms.Kinds;
using Sfls.Algorithms.Models;
using Sfls.Common;
using Sfls.Models.Files;

namespace Sfls.Commands.Models;

/// <summary>Saves a run as a model, whether it was solved here or is a trial of a sweep.</summary>
internal static class ModelOutput
{
    public static string PathIn(string folder) =>
        folder.Length > 0 ? Path.Combine(folder, ModelJson.FileName) : throw new InputException("--out: the folder's name is empty.");

    /// <summary>Writes the model into a folder, and gives its path.</summary>
    public static string Save(string folder, ProblemSpec spec, Problem problem, RunResult result)
    {
        Classifier? classifier = spec.ClassifierOf(problem, result);
        OutputFile.Write(PathIn(folder), stream => ModelJson.Write(stream, spec.Json, result, classifier));
        return PathIn(folder);
    }
}
