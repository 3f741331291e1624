using NanoGc.Host;
using NanoGc.Lambda;
using NanoGc.Lambda.Storage;
using NanoGc.Lambda.Syntax;
using NanoGc.Tests.Support;

namespace NanoGc.Tests.Lambda;

public sealed class RuleTests
{
    private static readonly MachineOptions[] EveryRule =
    [
        new() { Rule = Rule.Generational },
        new() { Rule = Rule.TagFree },
        .. Enum.GetValues<CollectorKind>().SelectMany(collector =>
            new[] { Rule.FreeVariable, Rule.Inference }.Select(rule => new MachineOptions { Rule = rule, Collector = collector })),
    ];

    [Fact]
    public void Collecting_after_every_step_never_changes_the_answer()
    {
        const int Programs = 300;
        int helpedByInference = 0;
        for (int seed = 0; seed < Programs; seed++)
        {
            (string text, long? answer, bool isRecursive) = new ProgramGenerator(seed).Next();
            Dictionary<Rule, int> surviving = [];
            foreach (MachineOptions options in EveryRule.Where(options => options.Collector is null || (int)options.Collector == seed % 5))
            {
                string run = $"seed {seed}, {options}: {text}";
                LambdaMachine machine = Start(text, options with { CollectEvery = 1, ArenaBytes = 8192 });
                Assert.True(answer == AnswerOf(machine), run);
                Assert.True(isRecursive || machine.Allocator.Fallbacks == 0, $"{machine.Allocator.FirstFallbackCause}; {run}");
                surviving[options.Rule] = machine.Allocator.SurvivingBytes;
            }

            Assert.InRange(surviving[Rule.FreeVariable], surviving[Rule.Inference], surviving[Rule.Generational]);
            helpedByInference += surviving[Rule.Inference] < surviving[Rule.FreeVariable] ? 1 : 0;
        }

        Assert.InRange(helpedByInference, Programs / 4, Programs);
    }

    [Fact]
    public void A_tight_arena_gives_the_same_answer_under_every_collector()
    {
        const string Text = @"letrec sum = \n. if0 n then 0 else n + sum (n - 1),
            loop = \n. \total. if0 n then total else loop (n - 1) (total + sum 40) in loop 50 0";
        Assert.All(EveryRule, options => Assert.Equal(50 * 820, Start(Text, options with { ArenaBytes = 2048 }).Run()));
    }

    [Fact]
    public void Tail_calls_take_constant_space() => Assert.All(EveryRule, options => Assert.Equal(12_502_500, Start(
        @"letrec even = \n. \t. if0 n then t else odd (n - 1) (t + n), odd = \n. \t. even (n - 1) (t + n) in even 5000 0",
        options with { ArenaBytes = 1024 }).Run()));

    [Fact]
    public void Endless_recursion_fills_the_arena() => Assert.All(EveryRule, options =>
        Assert.Throws<ArenaFullException>(() => Start(@"letrec f = \n. 1 + f n in f 0", options with { ArenaBytes = 8192 }).Run()));

    [Theory]
    [InlineData(128, 8_000)]
    [InlineData(256, 15_000)]
    [InlineData(512, 30_000)]
    public void Tag_free_pointers_reach_the_whole_arena(int kibibytes, long depth) => Assert.Equal(
        depth * (depth + 1) / 2,
        Start($@"letrec sum = \n. if0 n then 0 else n + sum (n - 1) in sum {depth}", new() { Rule = Rule.TagFree, ArenaBytes = kibibytes * 1024 }).Run());

    [Fact]
    public void A_closure_keeps_only_its_free_variables()
    {
        // Each link of the chain is made where a large value is in scope, and does not use it.
        const string Text = @"letrec grow = \n. \f. if0 n then f else grow (n - 1) ((\big. \x. f x) <<1, 2>, <3, 4>>) in grow 100 (\x. x) 7";
        LambdaMachine machine = Start(Text, new() { CollectEvery = 1 });
        Assert.Equal(7, machine.Run());
        Assert.InRange(machine.Allocator.SurvivingBytes, 100 * 8, (100 * 8) + 200);
    }

    [Fact]
    public void The_generational_rule_does_not_trace_the_old()
    {
        string table = string.Concat(Enumerable.Range(1, 500).Select(index => $"p{index} = <p{index - 1}, p{index - 1}>, "));
        string text = $@"letrec p0 = 0, {table} loop = \n. if0 n then 0 else loop (n - 1) in fst <loop 20, p500>";
        LambdaMachine young = Start(text, new() { Rule = Rule.Generational, CollectEvery = 1 });
        LambdaMachine all = Start(text, new() { Collector = CollectorKind.Generational, CollectEvery = 1 });
        Assert.Equal(all.Run(), young.Run());

        // The table dies in the last step. Only a rule that traces it can tell.
        Assert.Equal(8, all.Allocator.Store.UsedBytes);
        Assert.InRange(young.Allocator.Store.UsedBytes, 500 * 8, int.MaxValue);
        Assert.InRange(UnitsPerCycle(young), 1, UnitsPerCycle(all) / 2);

        static long UnitsPerCycle(LambdaMachine machine) => ((TaggedStore)machine.Allocator.Store).Heap.Statistics.Units / machine.Allocator.Store.Collections;
    }

    [Theory]
    [InlineData("letrec a = 1, b = 2, c = <a, b> in c", "a b c", 16)]
    [InlineData("letrec a = 5 in a", "a", 16)]
    [InlineData(@"letrec a = 1, p = <a, a>, k = \x. 3 in k p", "p k", 16)]
    [InlineData(@"letrec a = 1, f = \x. a, p = <7, f> in fst p", "f p", 24)]
    [InlineData(@"letrec a = 1, p = <a, a>, id = \x. x in fst (id p)", "a p id", 32)]
    [InlineData("letrec a = 1, dead = <dead, a>, q = <a, a>, p = <7, q> in fst p", "q p", 24)]
    public void Inference_frees_what_no_type_needs(string text, string survivors, int bytes)
    {
        LambdaMachine machine = Start(text, new() { Rule = Rule.Inference });
        Assert.Equal(survivors, string.Join(' ', machine.Survivors()));
        Assert.Equal((0, bytes), (machine.Allocator.Fallbacks, machine.Allocator.SurvivingBytes));
    }

    [Fact]
    public void Inference_types_each_closure_of_the_same_code_apart()
    {
        // The program has no monomorphic type until the two calls of wrap are over.
        LambdaMachine machine = Start(@"letrec wrap = \x. \u. x in (\f. \g. f 0 + fst (g 0)) (wrap 1) (wrap <2, 3>)", new() { Rule = Rule.Inference, CollectEvery = 1 });
        Assert.Equal(3, machine.Run());
        Assert.InRange(machine.Allocator.Fallbacks, 1, machine.Allocator.Inferences / 2);
    }

    [Fact]
    public void The_tag_free_sample_needs_less_memory()
    {
        string text = File.ReadAllText(Repository.PathOf("samples/lambda/pairs.lam"));
        Assert.Throws<ArenaFullException>(() => Start(text, new() { ArenaBytes = 7 * 1024 }).Run());
        Assert.Equal(300, Start(text, new() { Rule = Rule.TagFree, ArenaBytes = 7 * 1024 }).Run());
    }

    private static LambdaMachine Start(string text, MachineOptions options) => new(Parser.Parse(text, "test"), options);

    private static long? AnswerOf(LambdaMachine machine)
    {
        try
        {
            return machine.Run();
        }
        catch (InputException error) when (error.Message.EndsWith("64 bits", StringComparison.Ordinal))
        {
            return null;
        }
    }
}
