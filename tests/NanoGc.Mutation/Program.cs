using System.CommandLine;
using NanoGc.Mutation;

var filter = new Option<string>("--only") { Description = "Only the mutants whose part or name matches this pattern.", DefaultValueFactory = _ => "" };
var seconds = new Option<double>("--seconds") { Description = "The processor time for the tests of one mutant. The verifier gets a third as much.", DefaultValueFactory = _ => 1.5 };
var results = new Option<FileInfo?>("--results") { Description = "Keeps the verdicts. Mutants that it lists as killed or harmless are not tried again." };
var worker = new Option<bool>("--worker") { Hidden = true };
var command = new RootCommand("Makes small mistakes in the collectors and the stores, and reports those that neither the verifier nor a test catches.") { filter, seconds, results, worker };
command.SetAction(parsed => parsed.GetValue(worker)
    ? new Worker(parsed.GetValue(seconds)).Serve(Console.In, Console.Out)
    : new Campaign(parsed.GetValue(seconds), parsed.GetValue(results)).Run(parsed.GetValue(filter)!));
return command.Parse(args).Invoke();
