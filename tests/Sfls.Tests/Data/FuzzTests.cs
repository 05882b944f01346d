using System.Text;
using CsCheck;
using Sfls.Algorithms;
using Sfls.Algorithms.Methods.Paper;
using Sfls.Data;
using Sfls.Tests.Support;
using static Sfls.Tests.Data.Files;

namespace Sfls.Tests.Data;

/// <summary>Any input gives sound data, or an error that names the file.</summary>
public class FuzzTests
{
    private static readonly Gen<byte[]> Piece = Gen.OneOf(
        Gen.Byte.Select(b => new[] { b }),
        Gen.OneOf(
            "", "\n", "\r", "\"", "\"\"", ",", ";", "\t", " ", "|", ":", "#", ".", "-", "0", "9999", "1e308", "1e-320", "NaN", "NA",
            "qid:", "y", "1,234", "%", "(", "é", "\uFEFF", "null", "[]", "{}", "\\ud800").Select(Encoding.UTF8.GetBytes));

    [Theory]
    [InlineData("1 1:0.5 3:-2 # c\n-1 qid:1 2:1e3\n\n1 3:1 1:2\n", "'group': 1, 'scale': 'maxabs'")]
    [InlineData("Title\nn,t,y\n1.5,\"a,b\",0\n?,c,1\n3,c,1\n", "'label': 'y', 'group': 't'")]
    [InlineData("n;t;y\n1,5;a;0\n2.000,1;b;1\n3;a;1\n4;b;0\n", "'label': 'y', 'missing': 'drop', 'holdout': 0.3")]
    [InlineData("a 1 0\nb 2 1\n\"a\"  3 1\n", "'label': 3")]
    [InlineData("@relation r\n@attribute n real\n@attribute d date 'yyyy-MM-dd'\n@attribute y {a,'b c'}\n@data\n"
        + "1,2020-01-02,a\n{0 2, 1 2021-03-04, 2 'b c'}\n", "'label': 'y'")]
    [InlineData("{\"n\": 1, \"y\": \"a\"}\n{\"n\": NaN, \"y\": \"b\", \"z\": [1]}\n{\"n\": 2e1, \"y\": true}\n", "'label': 'y'")]
    [InlineData(",d,z,w,y\n0,1/2/2020 9:30 PM,007,1,'3'\n2,13 Jan 21,010,2.5,'9'\n3,2020-01-02T10:00+01:00,5,0.5,4\n",
        "'label': 'y>=5', 'weight': 'w', 'group': 'z>6 & label'")]
    [InlineData("", "'label': 1")]
    [InlineData("", "")]
    public void Damaged_files_give_data_or_a_clear_error(string sample, string settings) => Mutations(sample).CheckEach(
        500,
        bytes =>
        {
            GivesDataOrNamesTheFile(() => Load(Of(bytes), settings).Train);
            GivesDataOrNamesTheFile(() => Inspect(Of(bytes)).Examples);
            GivesDataOrNamesTheFile(() => sample == "" ? null : Load(sample, settings).Encoding.Read(Of(bytes), new(), []));
        },
        print: bytes => $"{Convert.ToHexString(bytes)}\n{Encoding.UTF8.GetString(bytes)}");

    /// <summary>The text with a few stretches of it replaced by troublesome pieces.</summary>
    internal static Gen<byte[]> Mutations(string text) =>
        Gen.Select(Gen.Double.Unit, Gen.Int[0, 3], Piece).Array[1, text == "" ? 25 : 5].Select(edits =>
    {
        List<byte> bytes = [.. Encoding.UTF8.GetBytes(text)];
        foreach ((double place, int length, byte[] piece) in edits)
        {
            int at = (int)(place * bytes.Count);
            bytes.RemoveRange(at, Math.Min(text == "" ? 0 : length, bytes.Count - at));
            bytes.InsertRange(at, piece);
        }

        return bytes.ToArray();
    });

    private static void GivesDataOrNamesTheFile(Func<Examples> read)
    {
        try
        {
            if (read() is { Rows.Width: < 100_000 } examples)
            {
                Assert.NotEmpty(examples.Rows.Dense());
                Assert.True(examples.Classes.Length == 0 || examples.ClassCounts().Sum() == examples.Rows.Count);
            }
        }
        catch (InputException error)
        {
            Assert.Matches(@"^(rows|problem\.)", error.Message);
            Assert.DoesNotContain(error.Message, char.IsControl);
        }
    }
}
