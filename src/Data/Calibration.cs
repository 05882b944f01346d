namespace Sfls.Data;

/// <summary>
/// The training rows that are set aside to certify a model. Nothing is learnt from them, not even the encoding. They are picked by a
/// hash of their number, so the choice depends neither on what they hold nor on which rows are held out.
/// </summary>
internal static class Calibration
{
    public const double Share = 0.4;

    public static bool Has(int row)
    {
        ulong bits = ((ulong)row + 1) * 0xD6E8FEB86659FD93;
        bits = (bits ^ (bits >> 32)) * 0xD6E8FEB86659FD93;
        bits = (bits ^ (bits >> 32)) * 0xD6E8FEB86659FD93;
        return bits / (double)ulong.MaxValue < Share;
    }
}
