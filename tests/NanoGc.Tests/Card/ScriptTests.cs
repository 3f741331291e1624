using System.Text;
using NanoGc.CardTools;
using NanoGc.Host;

namespace NanoGc.Tests.Card;

public class ScriptTests
{
    [Theory]
    [InlineData("powerup;\n// a; comment\n0x80 0x30 0 0x0 2\n  0x01 255 /* two; bytes */ 0x7F;\npowerdown;", "1 reset, 3 803000000201FF7F")]
    [InlineData("0x80 0x50 0x00 0x00 0x00 0x02; 0X80 0x20 0 0 3 \"a;\" 'c' 0;", "1 8050000002, 1 8020000003613B6300")]
    [InlineData("echo \"x // y\"; output off; delay 10; contacted;\nselect //aid/A000000001/0203;", "2 00A4040007A0000000010203")]
    [InlineData("extended on; 0x80 1 0 0 0 1 0xAA 1 0; 0x80 1 0 0 0 0 2 0; extended off; 0x80 1 0 0 0 0;", "1 80010000000001AA0100, 1 80010000000200, 1 8001000000")]
    [InlineData("open channel; open channel 5 on 1; send 0x80 1 0 0 0 2 to //aid/A000000001/ on 5; close channel 5;", "1 0070000001, 1 01700005, 1 41A4040005A000000001, 1 C101000002, 1 00708005")]
    [InlineData("0x80 0xB8 0 0 1 0 0x7F;\nselect //aid/A000000062/03010801;\n0x80 0xB0 0 0 0 0x7F;\nselect A000000001;\n0x80 0xB8 0 0 0 0;", "4 00A4040005A000000001, 5 80B8000000")]
    [InlineData("gp -d -a 80500000 --applet A000000001 --apdu=\"80 30 00 00\" -r 'My reader' # c\nreset\n80500000 // a; b", "1 00A4040005A000000001, 1 80500000, 1 80300000, 2 reset, 3 80500000")]
    [InlineData("java -jar tools/gp.jar \\\n -a 80500000;\n$ ./gp.exe -apdu 80510000\nopensc-tool -c default -s 80:52:00:00", "1 80500000, 3 80510000, 4 80520000")]
    [InlineData("A>> T=1 (4+0002) 80300000 02 0064 00\nA<< (0000+2) (3ms) 9000", "1 8030000002006400")]
    [InlineData("# gp -l; then\n80500000", "2 80500000")]
    [InlineData("80500000\nexit\nnot read; at all", "1 80500000")]
    public void The_scripts_of_other_tools_are_read(string text, string steps) =>
        Assert.Equal(steps, string.Join(", ", ApduScript.Parse("s", text).Steps.Select(step => $"{step.Line} {step.Summary}")));

    [Theory]
    [InlineData("powerup;\n0x80 0x30 0 0 2 1 0x7F;", "line 2: Lc is 2, and 1 bytes")]
    [InlineData("0x80 0x30 0 0;", "line 1: an APDU here is")]
    [InlineData("powerup;\n\n0x80 0x30 0 0 0 0", "line 3: the statement does not end")]
    [InlineData("0x80 0x130 0 0 0 0;", "'0x130' is not a byte")]
    [InlineData("0x80 010 0 0 0 0;", "octal")]
    [InlineData("#define X 1\npowerup;", "preprocessor")]
    [InlineData("close channel 20;", "not a channel")]
    [InlineData("80500000\ngp --install x.cap", "line 2: '--install' sends no plain APDU")]
    [InlineData("gp -a", "-a has no value")]
    public void What_cannot_be_read_is_refused_with_its_line(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => ApduScript.Parse("s", text)).Message);

    [Fact]
    public void What_is_left_out_is_pointed_out() =>
        Assert.Matches("line 1: .*--contactless.*\n.*line 2: .*installer", string.Join('\n', ApduScript.Parse("s", "contactless;\n0x80 0xB8 0 0 0 0;").Notes));

    [Fact]
    public void Standard_input_is_decoded_like_a_file()
    {
        var script = ApduScript.Read("-", new MemoryStream([.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes("reset\r\n80500000")]));

        Assert.Equal(("standard input", "80500000"), (script.Path, script.Steps[1].Summary));
    }
}
