using NanoGc.Card;
using NanoGc.Card.Memory;
using NanoGc.CardTools.Caps;
using NanoGc.CardTools.Readers;
using NanoGc.CardTools.Running;
using NanoGc.Host;
using NanoGc.Persistence;

namespace NanoGc.CardTools.Tearing;

/// <summary>
/// Tears a script at every write. A cut leaves a card nothing but its storage, so the script runs once, and after each
/// write a second card is powered up from a copy of the storage and given the probe.
/// </summary>
internal sealed class TearTester : IWriteObserver
{
    public const int DefaultMaxWrites = 20_000;

    private readonly CardSettings _settings;
    private readonly ApduScript _probe;
    private readonly Explainer _explainer;
    private readonly PlainStorage _storage;
    private readonly PlainStorage _copy;
    private readonly LocalCard _card;
    private readonly WarningLog _warnings;
    private readonly bool _hadHazard;
    private Action<WriteKind>? _onWrite;

    public TearTester(Deployment deployment, CardSettings settings, ApduScript probe, TextWriter notes)
    {
        settings.Validate();

        // Random data must repeat, or no two probes would agree.
        _settings = settings with { Seed = settings.Seed ?? 0, ArenaBytes = (settings.ArenaBytes ?? CardSettings.DefaultArenaBytes) & ~7 };
        _probe = probe.Steps.Any(step => step.Apdu is not null) ? probe : throw new InputException($"{probe.Path}: the probe has no APDU, so it could show nothing");
        _explainer = new Explainer(deployment.Packages);
        _storage = new PlainStorage(ByteStore.BytesNeeded(_settings.ArenaBytes.Value));
        _copy = new PlainStorage(_storage.Capacity);
        _card = PowerUp(_storage, this);
        _warnings = new WarningLog(notes);
        var provisioner = new Provisioner(_card, notes);
        provisioner.Apply(deployment);
        _hadHazard = provisioner.HasHazard;
    }

    /// <summary>The most writes that one command may make.</summary>
    public int MaxWrites { get; init; } = DefaultMaxWrites;

    public IReadOnlyList<Acceptance> Accepted { get; init; } = [];

    /// <summary>Whether a cut loses a request for object deletion that has not been carried out.</summary>
    public bool ForgetsDeletion { get; init; }

    public bool HasHazard => _hadHazard || _warnings.HasHazard;

    public IEnumerable<TornCommand> TearAll(ApduScript script)
    {
        int probed = _probe.Steps.Count(step => step.Apdu is not null);
        if (Accepted.FirstOrDefault(accepted => accepted.Patterns.Count != probed) is { } misfit)
        {
            throw new InputException($"--accept: '{misfit.Text}' has {misfit.Patterns.Count} responses, and the probe gives {probed}");
        }

        string[] before = Probe();

        // The writes of commands that share a line are numbered as one series.
        (int line, int earlier) = (0, 0);
        foreach (ScriptStep step in script.Steps)
        {
            if (step.Apdu is null)
            {
                _card.Reset();
                continue;
            }

            (line, earlier) = (step.Line, step.Line == line ? earlier : 0);
            TornCommand torn = Tear(script, step, before, earlier);
            _warnings.Print(_card, $"{script.Path}, line {line}");
            earlier += torn.Writes;
            before = [.. torn.After];
            yield return torn;
        }
    }

    /// <summary>Makes just one cut. Also returns the writes that the command made up to it.</summary>
    public (IReadOnlyList<Write> Writes, TornCommand Command) Replay(ApduScript script, CutPoint cut)
    {
        List<ScriptStep> steps = [.. script.Steps.Where(step => step.Line == cut.Line && step.Apdu is not null)];
        ScriptStep first = steps.FirstOrDefault() ?? throw InputException.At(script.Path, cut.Line, "--at names this line, which has no APDU");
        Play(_card, script.Steps.TakeWhile(earlier => earlier != first));
        List<Write> writes = [];
        string[]? responses = null;
        _onWrite = kind =>
        {
            if (responses is null)
            {
                writes.Add(Describe(kind));
                responses = writes.Count == cut.Write ? Probe() : null;
            }
        };
        foreach (ScriptStep step in steps)
        {
            string[] before = Probe();
            string response = Play(_card, [step])[0];
            if (responses is not null)
            {
                string[] after = Probe();
                return (writes, new TornCommand(step, response, before, after, [new Outcome(Judge(step, responses, before, after), responses, [cut.Write], writes[^1])]));
            }
        }

        throw InputException.At(script.Path, cut.Line, $"--at names write {cut.Write}, and the command makes {writes.Count}");
    }

    void IWriteObserver.Wrote(WriteKind kind)
    {
        // A slice that stored nothing leaves what the cut before it left.
        if (kind != WriteKind.Deletion || _storage.HasChanged)
        {
            _onWrite?.Invoke(kind);
        }

        _storage.HasChanged = false;
    }

    private static string[] Play(LocalCard card, IEnumerable<ScriptStep> steps)
    {
        List<string> responses = [];
        foreach (ScriptStep step in steps)
        {
            if (step.Apdu is null)
            {
                card.Reset();
                continue;
            }

            responses.Add(Convert.ToHexString(card.Transmit(step.Apdu)));
            card.Rest();
        }

        return [.. responses];
    }

    private TornCommand Tear(ApduScript script, ScriptStep step, string[] before, int earlier)
    {
        OrderedDictionary<string, (string[] Responses, List<int> Writes, Write First)> seen = [];
        (int count, int deletionCuts) = (0, 0);
        _onWrite = kind =>
        {
            deletionCuts += kind == WriteKind.Deletion ? 1 : 0;
            string[] responses = ++count - deletionCuts <= MaxWrites
                ? Probe()
                : throw InputException.At(script.Path, step.Line, $"the command makes more than {MaxWrites:N0} persistent writes; --max-writes raises the limit");
            string key = string.Join(',', responses);
            seen.TryAdd(key, (responses, [], Describe(kind)));
            seen[key].Writes.Add(earlier + count);
        };
        string response = Play(_card, [step])[0];
        _onWrite = null;
        string[] after = count == 0 ? before : Probe();
        return new TornCommand(step, response, before, after, [.. seen.Values.Select(cut => new Outcome(Judge(step, cut.Responses, before, after), cut.Responses, cut.Writes, cut.First))])
        {
            DeletionCuts = deletionCuts,
        };
    }

    private Verdict Judge(ScriptStep step, string[] responses, string[] before, string[] after) =>
        responses.SequenceEqual(before) ? Verdict.Before
        : responses.SequenceEqual(after) ? Verdict.After
        : Accepted.Any(accepted => accepted.Matches(step.Line, responses)) ? Verdict.Accepted
        : Verdict.Fault;

    private string[] Probe()
    {
        _storage.Bytes.CopyTo(_copy.Bytes, 0);
        LocalCard card = PowerUp(_copy, null);
        if (ForgetsDeletion)
        {
            card.Card.Machine.Label.DeletionRequested = false;
        }

        return Play(card, _probe.Steps);
    }

    private LocalCard PowerUp(PlainStorage storage, IWriteObserver? observer) => new(
        SmartCard.Open(new ByteStore(storage, HostChecksum.Instance), _settings.ToOptions(_settings.ArenaBytes!.Value, _settings.Collector ?? CollectorKind.MarkSweep, observer)),
        _explainer);

    private Write Describe(WriteKind kind) => kind == WriteKind.Deletion
        ? new Write("a step of the object deletion", "asked for " + _explainer.Place(_card.Card, _card.Card.Machine.Deletion.RequestedAt))
        : new Write(NameOf(kind), _explainer.Place(_card.Card, _card.Card.Machine.Interpreter.Location));

    private static string NameOf(WriteKind kind) => kind switch
    {
        WriteKind.Field => "a field",
        WriteKind.Element => "an array element",
        WriteKind.AtomicCopy => "an atomic copy",
        WriteKind.NonAtomicByte => "a byte of a non-atomic copy",
        WriteKind.PinTries => "a PIN's try counter",
        WriteKind.Pin => "a PIN",
        WriteKind.Key => "a key",
        WriteKind.Commit => "a transaction's commit",
        WriteKind.Abort => "a transaction's abort",
        _ => "the card's contents",
    };

    private sealed class PlainStorage(int capacity) : IByteStorage
    {
        public byte[] Bytes { get; } = new byte[capacity];

        public bool HasChanged { get; set; }

        public int Capacity => capacity;

        public void Read(int address, byte[] buffer, int offset, int count) => Array.Copy(Bytes, address, buffer, offset, count);

        public void Write(int address, byte[] buffer, int offset, int count)
        {
            Array.Copy(buffer, offset, Bytes, address, count);
            HasChanged = true;
        }
    }
}
