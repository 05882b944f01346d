using Sfls.Algorithms.Runs;
using Sfls.Algorithms.State;

namespace Sfls.Algorithms.Methods.Adaptive;

/// <summary>
/// Notices when more work has stopped helping: the proved gap, or the violation while no point is feasible, has not fallen by a
/// tenth in many calls and in most of the run's steps. Even a rate of 1 / √steps halves it in that time.
/// </summary>
internal sealed class StallWatch
{
    private const double Fall = 0.9;
    private const int PatientCalls = 40, PatientRatio = 4;

    private double mark = double.PositiveInfinity;
    private long stepsAtMark, callsSince;
    private bool wasFeasible;

    public bool HasStalled { get; private set; }

    public void Observe(CheckedPoint best, double? bound, long steps)
    {
        if (best.Feasible && bound is null)
        {
            // Nothing measures how far this point is from the optimum.
            HasStalled = false;
            return;
        }
        double distance = best.Feasible ? Math.Max(0, best.Objective - bound!.Value) : best.MaxViolation;
        callsSince++;
        if (best.Feasible != wasFeasible || distance < Fall * mark)
        {
            mark = distance;
            wasFeasible = best.Feasible;
            stepsAtMark = steps;
            callsSince = 0;
        }
        HasStalled = callsSince >= PatientCalls && steps >= PatientRatio * stepsAtMark;
    }

    public void Transfer(StateArchive archive)
    {
        (mark, wasFeasible) = (archive.Value(mark), archive.Value(wasFeasible));
        (stepsAtMark, callsSince) = (archive.Value(stepsAtMark), archive.Value(callsSince));
        HasStalled = archive.Value(HasStalled);
    }
}
