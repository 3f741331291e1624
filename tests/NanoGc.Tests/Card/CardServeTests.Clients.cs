using System.Diagnostics;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace NanoGc.Tests.Card;

// Real clients, through pcscd. A machine has only one, so these tests are in one class and run in turn.
public sealed partial class CardServeTests
{
    private const string Driver = "/usr/lib/pcsc/drivers/serial/libifdvpcd.so";
    private const string PcscdSocket = "/run/pcscd/pcscd.comm";
    private const string PcscdPid = "/run/pcscd/pcscd.pid";
    private const string Reader = "nanoGc test 00 00";

    [SkippableFact]
    public void OpenSC_reaches_the_applet_through_pcscd() => WithPcscd(() => Serve(), () =>
    {
        Assert.Matches(@"(?s)(Received \(SW1=0x90, SW2=0x00\).*){3}00 64", AskOpenSC("-s", SelectPurse, "-s", Credit, "-s", Balance));
        Assert.DoesNotContain("3b:", Start(Find("opensc-tool"), "--reader", "nanoGc test 00 01", "--atr").StandardOutput.ReadToEnd());
    });

    [SkippableFact]
    public void Yubicos_PIV_tool_makes_a_key_and_verifies_its_signatures_before_and_after_a_restart()
    {
        string tool = Find("yubico-piv-tool");
        Skip.If(tool is null, "Install yubico-piv-tool to run this test.");
        Process ServePiv() => ServeApplet("piv-signer", "--aid", "A000000308000010000100", "--image", _scratch.PathOf("piv.img"));
        string Ask(params string[] arguments) => Start(tool, ["--reader", Reader, "--slot", "9a", .. arguments]).StandardError.ReadToEnd();
        string Sign(string certificate) => Ask("--pin", "123456", "-a", "verify-pin", "-a", "test-signature", "-i", _scratch.PathOf(certificate));
        using var issuer = ECDsa.Create(ECCurve.NamedCurves.nistP256);

        WithPcscd(ServePiv, () =>
        {
            Assert.Contains("Successfully generated", Ask("-a", "generate", "-A", "ECCP256", "-o", _scratch.PathOf("public.pem")));
            using var made = ECDsa.Create();
            made.ImportFromPem(File.ReadAllText(_scratch.PathOf("public.pem")));
            _scratch.Write("card.pem", Certify(made, issuer));
            _scratch.Write("other.pem", Certify(issuer, issuer));
            Assert.Contains("Successful ECDSA verification", Sign("card.pem"));
        });
        WithPcscd(ServePiv, () =>
        {
            Assert.Contains("Successful ECDSA verification", Sign("card.pem"));
            Assert.Contains("Failed ECDSA verification", Sign("other.pem"));
        });
    }

    private static string Certify(ECDsa subject, ECDsa issuer)
    {
        var request = new CertificateRequest("CN=test", subject, HashAlgorithmName.SHA256);
        using X509Certificate2 certificate = request.Create(request.SubjectName, X509SignatureGenerator.CreateForECDsa(issuer), DateTimeOffset.UnixEpoch, DateTimeOffset.UnixEpoch.AddYears(100), [1]);
        return certificate.ExportCertificatePem();
    }

    private static string Find(string program) =>
        $"{Environment.GetEnvironmentVariable("PATH")}:/usr/sbin".Split(':').Select(folder => Path.Combine(folder, program)).FirstOrDefault(File.Exists);

    private string AskOpenSC(params string[] arguments) => Start(Find("opensc-tool"), ["--reader", Reader, "--card-driver", "default", .. arguments]).StandardOutput.ReadToEnd();

    private void WithPcscd(Func<Process> serve, Action use)
    {
        string pcscd = Find("pcscd");
        Skip.If(pcscd is null || Find("opensc-tool") is null || !File.Exists(Driver), "Install pcscd, vsmartcard-vpcd and opensc to run this test.");
        Skip.IfNot(Environment.IsPrivilegedProcess, "pcscd needs root, for its socket in /run.");
        Skip.If(File.Exists(PcscdSocket), $"{PcscdSocket} exists, so another pcscd or its systemd socket is running.");

        Process card = serve();
        Directory.CreateDirectory(_scratch.PathOf("readers"));
        _scratch.Write("readers/vpcd", $"FRIENDLYNAME \"nanoGc test\"\nDEVICENAME 127.0.0.1:0x{_port:X4}\nLIBPATH {Driver}\nCHANNELID 0x{_port:X4}\n");
        Process daemon = Start(pcscd, "--foreground", "--config", _scratch.PathOf("readers"));
        try
        {
            Assert.True(SpinWait.SpinUntil(() => daemon.HasExited || AskOpenSC("--atr").Contains("3b:80:80:01:01", StringComparison.Ordinal), Patience));
            Skip.If(daemon.HasExited && File.Exists(PcscdSocket), "Another pcscd started at the same moment.");
            use();
        }
        finally
        {
            foreach (Process process in new[] { daemon, card })
            {
                process.Kill();
                process.WaitForExit();
            }

            // A killed pcscd leaves its files, which would make the next run skip.
            if (File.Exists(PcscdPid) && File.ReadAllText(PcscdPid).Trim('\0', '\n') == $"{daemon.Id}")
            {
                File.Delete(PcscdSocket);
                File.Delete(PcscdPid);
            }
        }
    }
}
