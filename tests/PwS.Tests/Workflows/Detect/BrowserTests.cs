using System.Net;
using System.Text.RegularExpressions;
using PwS.Tests.Support;
using PwS.Workflows.Detect;

namespace PwS.Tests.Workflows.Detect;

public partial class BrowserTests : FolderTest
{
    /// <summary>Appended to the page: it uses the table as a reader would, and notes what it sees.</summary>
    private const string Reader = """
        <script>
        onload = () => {
            const all = selector => [...document.querySelectorAll(selector)];
            const names = () => all("#objects td:first-child").map(cell => cell.textContent);
            const click = text => all("#objects button").find(button => button.textContent === text).click();
            const seen = [names().length, names()[1]];
            click("Next");
            seen.push(names()[0]);
            click("GLON");
            seen.push(names()[0]);
            click("GLON");
            seen.push(names()[10]);
            Object.assign(all("#objects input")[0], { value: "SZ 5" }).dispatchEvent(new Event("input"));
            seen.push(all("#objects output")[0].textContent);
            seen.push(all("img").map(image => image.naturalWidth).join());
            seen.push(all("svg").length, all("svg")[0].querySelectorAll("circle").length);
            seen.push(all("[id]").length - new Set(all("[id]").map(element => element.id)).size);
            seen.push(performance.getEntriesByType("resource").length);
            document.title = seen.join("|");
        };
        </script>
        """;

    [Fact]
    public void TheReportWorksOfflineAndShowsNamesAsText()
    {
        RunOutputs.Write(Folder, Example.Run());
        File.AppendAllText(At("report.html"), Reader);
        string[] asRoot = Environment.IsPrivilegedProcess ? ["--no-sandbox"] : [];
        string page = Run(
            Environment.GetEnvironmentVariable("CHROMIUM") ?? "chromium",
            [
                "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
                "--disable-component-update", "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND", .. asRoot,
                $"--user-data-dir={At("profile")}", "--dump-dom", new Uri(At("report.html")).AbsoluteUri,
            ]);
        Assert.Equal(
            $"25|{Example.Markup}|object 26|object 60|object 11|1 to 10 of 10|9,9,9,9|7|60|0|0",
            WebUtility.HtmlDecode(Title().Match(page).Groups[1].Value));
    }

    [GeneratedRegex("<title>(.*?)</title>")]
    private static partial Regex Title();
}
