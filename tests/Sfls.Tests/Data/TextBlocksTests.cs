using System.Text;
using CsCheck;
using Sfls.Algorithms.Methods.Paper;
using Sfls.Data;
using Sfls.Data.Reading;
using Sfls.Tests.Support;
using static Sfls.Tests.Data.Files;

namespace Sfls.Tests.Data;

public class TextBlocksTests
{
    private const string Rows = "1 1:2.5\n-1 2:1\n";

    // The rows above, as the xz and bzip2 programs pack them.
    private const string Xz = "/Td6WFoAAATm1rRGAgAhARYAAAB0L+WjAQAOMSAxOjIuNQotMSAyOjEKAADCwJ27ZRgnJAABJw/fGvxqH7bzfQEAAAAABFla";
    private const string Bzip2 = "QlpoOTFBWSZTWSC72E0AAAPYAAAQQAMyECAAIg0bSEMCB2iINyM8XckU4UJAgu9hNA==";

    public static TheoryData<string> Archives => ["gzip", "bzip2", "xz"];

    [Theory]
    [MemberData(nameof(Archives))]
    public void Archives_are_told_by_content(string kind) => Assert.Equal(Rows, ReadAll(Compressed(kind)));

    [Theory]
    [MemberData(nameof(Archives))]
    public void Archives_joined_end_to_end_are_read_whole(string kind) =>
        Assert.Equal(Rows + Rows, ReadAll([.. Compressed(kind), .. Compressed(kind)]));

    [Theory]
    [MemberData(nameof(Archives))]
    public void An_archive_cut_anywhere_is_an_error_with_its_line(string kind)
    {
        byte[] whole = Compressed(kind);
        for (int length = 6; length < whole.Length; length++)
        {
            Assert.Matches($@"^rows, line \d: the {kind} archive is cut off", Refusal(() => ReadAll(whole[..length])));
        }
    }

    [Theory]
    [MemberData(nameof(Archives))]
    public void A_damaged_archive_is_refused_or_still_gives_its_text(string kind)
    {
        for (int at = 8; at < Compressed(kind).Length; at++)
        {
            byte[] damaged = Compressed(kind);
            damaged[at] ^= 0x10;
            Exception error = Record.Exception(() => Assert.Equal(Rows, ReadAll(damaged)));
            Assert.True(error is null or Algorithms.InputException, $"Byte {at}: {error}");
        }
    }

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    [InlineData("windows-1252", false)]
    public void Every_encoding_gives_the_same_text(string name, bool mark)
    {
        const string Text = "town,price\nZürich,5 €\n";
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        byte[] bytes = [.. mark ? encoding.GetPreamble() : [], .. encoding.GetBytes(Text)];
        Assert.Equal(Text, ReadAll(bytes));
        Assert.Equal(Text, ReadAll(Gzip(bytes)));
    }

    [Fact]
    public void A_stray_byte_among_UTF8_spoils_no_other_letter() =>
        Assert.Equal("Zürich, Genève\n", ReadAll([.. "Zürich, Gen"u8, 0xE8, .. "ve\n"u8]));

    [Fact]
    public void Line_ends_and_numbers_do_not_depend_on_where_blocks_end() =>
        Gen.Select(Gen.String[Gen.Char["aé \r\n"], 1, 60], Gen.Int[1, 20]).CheckEach(
            3000,
            input =>
            {
                (string text, int blockBytes) = input;
                string expected = text.Replace("\r\n", "\n").Replace('\r', '\n');
                Assert.Equal(expected.EndsWith('\n') ? expected : $"{expected}\n", ReadAll(Encoding.UTF8.GetBytes(text), blockBytes));
            });

    [Fact]
    public void A_line_past_the_limit_is_refused() =>
        Assert.Contains("line 2: the line is longer than 16 MiB", Refusal(
            () => ReadAll([10, .. Enumerable.Repeat((byte)'1', DataLimits.LineBytes + 1)])));

    [Fact]
    public void An_archive_that_swells_past_the_limit_is_refused()
    {
        byte[] lines = new byte[1 << 20];
        Array.Fill(lines, (byte)'\n');
        byte[] member = Gzip(lines);
        Assert.Contains(
            "more than 250 times its size", Refusal(() => Load(Of([.. Enumerable.Repeat(member, 4000).SelectMany(m => m)]))));
    }

    [Theory]
    [InlineData("ARROW1\0\0", "an Arrow or Feather file")]
    [InlineData("1 1:1\nab\0cd\n", "line 2: there is a zero byte")]
    public void Files_that_are_not_text_are_named_as_such(string content, string cause) =>
        Assert.Contains(cause, Refusal(() => ReadAll(Encoding.UTF8.GetBytes(content))));

    private static byte[] Compressed(string kind) =>
        kind == "gzip" ? Gzip(Encoding.UTF8.GetBytes(Rows)) : Convert.FromBase64String(kind == "xz" ? Xz : Bzip2);

    private static string ReadAll(byte[] bytes, int blockBytes = 1 << 12)
    {
        using TextBlocks blocks = new(Of(bytes), blockBytes);
        string text = "";
        for (TextBlock block = new(); blocks.Read(block); text += Encoding.UTF8.GetString(block.Text))
        {
            Assert.Equal(1 + text.Count('\n'), block.FirstLine);
        }

        return text;
    }
}
