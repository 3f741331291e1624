namespace NanoGc;

/// <summary>Where the collector is in its cycle.</summary>
public enum CollectorPhase
{
    /// <summary>No cycle is under way.</summary>
    Idle,

    /// <summary>It is tracing the live objects: marking them, or copying them.</summary>
    Marking,

    /// <summary>It is freeing the objects that it did not mark.</summary>
    Sweeping,

    /// <summary>It is moving objects together, to join the free blocks. That follows a sweep only when it is needed.</summary>
    Compacting,
}
