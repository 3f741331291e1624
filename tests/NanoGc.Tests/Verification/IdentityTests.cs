using NanoGc.Verification;
using NanoGc.Verification.Machines;

namespace NanoGc.Tests.Verification;

/// <summary>The explorer goes on from only one state of each identity. That loses nothing if they all behave alike.</summary>
public class IdentityTests
{
    public static IEnumerable<object[]> Subjects =>
        from collector in Enum.GetValues<CollectorKind>() from bounds in new[] { "roots", "bytes", "buffers", "commits", "temps", "moves" } select new object[] { collector, bounds };

    [Theory]
    [MemberData(nameof(Subjects))]
    public void StatesOfOneIdentityLeadToTheSameIdentities(CollectorKind collector, string boundsName)
    {
        Subject subject = Subject.Of(collector, Bounds.DefaultNodes, boundsName);
        subject = subject with { Bounds = subject.Bounds with { ChangesPerCycle = null } };
        var machine = new CheckedMachine(subject);
        var snapshots = new Snapshots(machine, subject.Bounds);
        var random = new Random(1);
        Dictionary<UInt128, List<(Operation, UInt128)>> futures = [];
        List<Operation> operations = [];
        int repeats = 0;
        for (int step = 0; step < 3000; step++)
        {
            UInt128 identity = snapshots.Identify();
            byte[] state = snapshots.Save();
            List<(Operation, UInt128)> future = [];
            machine.ListOperations(operations);

            // What is read from the store is explored from the save that wrote it.
            foreach (Operation operation in operations.Where(operation => !machine.MayLoseProgress(operation)).ToList())
            {
                snapshots.Load(state);
                future.Add((operation, machine.Apply(operation) ? snapshots.Identify() : 0));
            }

            if (!futures.TryAdd(identity, future))
            {
                Assert.Equal(futures[identity], future);
                repeats++;
            }

            snapshots.Load(state);
            machine.Apply(random.Next(3) == 0 ? new Operation(OperationKind.Step, Value: 1) : operations[random.Next(operations.Count)]);
        }

        Assert.True(repeats > 500 && futures.Count > 20, $"{repeats} repeats of {futures.Count} identities");
    }
}
