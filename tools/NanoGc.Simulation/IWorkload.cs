namespace NanoGc.Simulation;

/// <summary>A program for the simulated board. Creating one checks its input, and touches no image.</summary>
internal interface IWorkload : IDisposable
{
    string Name { get; }

    /// <summary>How far it has got, for a long run's progress line.</summary>
    string Progress { get; }

    /// <summary>What went wrong in a run that ended, other than its pauses.</summary>
    string? Failure => null;

    int DefaultArenaBytes => SimulatedStorage.DefaultArenaBytes;

    void Run(SimulatedMachine machine);

    RunFigures AddTo(RunFigures figures) => figures;

    void IDisposable.Dispose() => GC.SuppressFinalize(this);
}
