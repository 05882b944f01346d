namespace Sfls.Algorithms.Runs;

/// <summary>What a function's margin rests on, in a check on samples. Checkpoints store these numbers.</summary>
internal enum Evidence : byte
{
    /// <summary>Its mean looked normal.</summary>
    Normal,

    /// <summary>Its stated range, so that the margin is valid for any number of samples.</summary>
    Range,

    /// <summary>Every batch gave the same value. It is deterministic, or its events are too rare to have been seen.</summary>
    NeverVaried,

    /// <summary>A few large draws still stood out at the cap on the samples.</summary>
    FewDraws,
}
