using System;
using Device;
using NanoGc.Persistence;

using var memory = new FileMemory("device.img", ByteStore.BytesNeeded(Logger.Options.ArenaBytes));
var logger = new Logger(new ByteStore(memory));
logger.Record(21.5);
Console.WriteLine(logger.Describe());
