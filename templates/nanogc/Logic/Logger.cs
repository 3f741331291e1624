using System;
using NanoGc;
using NanoGc.Objects;
using NanoGc.Persistence;

namespace Device
{
    [InArena]
    public class Reading
    {
        public int Number;
        public DateTime Time;
        public double Celsius;
    }

    [InArena]
    public class Log
    {
        public int Boots;
        public int Taken;
        public ArenaQueue<Reading> Latest = new();
    }

    public class Logger
    {
        public const int ReadingsKept = 20;

        // Whatever this leads to is there at the next boot.
        [Root]
        private static Log s_log;

        private readonly PersistentHeap _heap;

        public Logger(Store store)
        {
            _heap = ObjectHeap.Open(store, Options);
            s_log ??= new Log();
            s_log.Boots++;
            _heap.Commit();
        }

        public static HeapOptions Options => new() { ArenaBytes = 3 * 1024 };

        public Log Log => s_log;

        public void Record(double celsius)
        {
            if (s_log.Latest.Count == ReadingsKept)
            {
                s_log.Latest.Dequeue();
            }

            s_log.Taken++;
            s_log.Latest.Enqueue(new Reading { Number = s_log.Taken, Time = DateTime.UtcNow, Celsius = celsius });

            // All of the changes above are stored, or none.
            _heap.Commit();
        }

        public string Describe() => "boot " + s_log.Boots + ": " + s_log.Taken + " readings taken, " + s_log.Latest.Count + " kept";
    }
}
