namespace PwS.Analysis.Inference;

/// <summary>The bits of the FLAGS column. Their values are part of the file format.</summary>
[Flags]
internal enum RowFlags
{
    None = 0,

    /// <summary>Near the edge of the map, a mask or a large gap.</summary>
    Edge = 1,

    /// <summary>Missing pixels were filled near the object.</summary>
    Hole = 2,

    /// <summary>Fitted jointly with a neighbour.</summary>
    Blend = 4,

    /// <summary>Wider than its class's template allows.</summary>
    Extended = 8,

    /// <summary>The goodness of fit rejects the template.</summary>
    PoorFit = 16,

    /// <summary>The background here is far above the quiet sky's.</summary>
    BrightBackground = 32,

    /// <summary>The posterior presses against a prior's bound.</summary>
    PriorBound = 64,

    /// <summary>A target that lies off the map or in masked sky, and has no measurement.</summary>
    OffMap = 128,

    /// <summary>An object too wide for any template, or a peak within one.</summary>
    LargeObject = 256,

    /// <summary>The evidence and posterior could not be integrated to any useful accuracy.</summary>
    Unconverged = 512,
}
