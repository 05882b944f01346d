namespace Sfls.Grains.Workers;

internal static class FairShare
{
    /// <summary>Splits workers evenly among campaigns, giving none more than it can use. Spare ones go to the earliest.</summary>
    public static int[] Split(int workers, IReadOnlyList<int> demands)
    {
        int[] shares = new int[demands.Count];
        for (bool wanted = true; wanted && workers > 0;)
        {
            wanted = false;
            for (int i = 0; i < shares.Length && workers > 0; i++)
            {
                if (shares[i] < demands[i])
                {
                    (shares[i], workers, wanted) = (shares[i] + 1, workers - 1, true);
                }
            }
        }

        return shares;
    }
}
