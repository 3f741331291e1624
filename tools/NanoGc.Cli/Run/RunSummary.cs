using NanoGc.Captures.Analysis;
using NanoGc.Host;
using NanoGc.Simulation;

namespace NanoGc.Cli.Run;

/// <summary>The few lines that end a run, with the verdict last.</summary>
internal sealed class RunSummary(RunFigures run, PauseReport report, bool isBudgetChecked)
{
    // Below this share a bare PASS would mislead.
    private const double NotableShare = 0.5;

    public bool HasFailed => Failures.Any();

    private string Budget => Quantity.FormatMicroseconds(run.BudgetUs);

    private string Misses => run.OverBudget > 0
        ? $"{run.OverBudget:N0} of {run.Slices:N0} pauses missed"
        : $"{run.Overruns:N0} of {run.Slices:N0} pauses overran their units, though none passed";

    private IEnumerable<string> Failures =>
        new[] { report.Source.Run?.Failure, isBudgetChecked && !run.BudgetMet ? $"{Misses} the budget of {Budget}" : null, report.ShareFailure }.OfType<string>();

    public void Write(TextWriter writer, bool isQueue)
    {
        string reserve = run.ReserveBytes > 0 ? $" with a reserve of {Quantity.FormatSize(run.ReserveBytes)}" : "";
        writer.WriteLine($"{report.Source.Title}, {Quantity.FormatSize(run.ArenaBytes)} arena{reserve} on {run.Store}; times are simulated");
        if (isQueue)
        {
            writer.WriteLine($"  messages   {run.Messages:N0} delivered, {run.RepeatsDropped:N0} repeats dropped, {run.FailedAllocations:N0} waits for room");
        }

        writer.WriteLine($"  power      {run.Cuts:N0} cuts, {run.BytesWritten:N0} bytes written in {run.Writes:N0} commits and checkpoints");
        string compactions = run.Compactions > 0 ? $"; {run.Compactions:N0} compactions" : "";
        writer.WriteLine($"  collector  {run.Cycles:N0} cycles, continued after a reboot {run.ResumedCycles:N0} times{compactions}");
        writer.WriteLine(
            $"  pauses     {run.Slices:N0}, the longest {Quantity.FormatMicroseconds(run.MaxSliceUs)} ({run.MaxSliceUnits:N0} of {run.BudgetUnits:N0} units), {run.Overruns:N0} overruns");
        writer.WriteLine($"  share      {report.ShareText}");
        writer.WriteLine(HasFailed ? $"FAIL: {string.Join("; ", Failures)}."
            : run.BudgetMet ? $"PASS: every pause met the budget of {Budget}{ShareRemark()}."
            : $"{Misses} the default budget of {Budget}; give --budget to make that a failure.");
    }

    private string ShareRemark() =>
        run.MinShare is not null ? ", and the program got its share"
        : report.Shares is [{ Share: < NotableShare } worst] ? $", but {worst}; --min-share makes that part of the verdict"
        : "";
}
