package org.shardproof.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;
import org.shardproof.testing.TestFiles;
import software.amazon.awssdk.core.sync.RequestBody;

/** One gateway, through the launcher: S3, the command line and the file browser in Chromium all see the same files. */
class GatewayIT {
    private static final byte[] SCAN = TestFiles.bytes(1, 3 << 20);
    private static final String PAGE = "<script>localStorage.ran = 'yes'</script>";

    @TempDir
    private Path directory;

    @AutoClose
    private final SharedNetwork net = SharedNetwork.ofHome();

    @Test
    void whatS3StoresIsBrowsedChangedLinkedAndReadWithTwoBlobbersStopped() throws Exception {
        try (Browser browser = new Browser();
                GatewayProcess gateway = new GatewayProcess()) {
            gateway.s3.createBucket(create -> create.bucket("archive").objectLockEnabledForBucket(true));
            gateway.put("archive", "scan.tiff", SCAN);
            String locked = gateway.s3
                    .putObject(
                            put -> put.bucket("archive").key("page.html").objectLockLegalHoldStatus("ON"),
                            RequestBody.fromString(PAGE))
                    .versionId();
            assertThat(Cli.inProcess("ls", "/archive", "--json").json().findValuesAsText("name"))
                    .containsExactly("page.html", "scan.tiff");

            logIn(browser, gateway.browserUrl, gateway.accessKey, gateway.secretKey);
            browser.click(entry("archive"));
            dropReplaceAndRestore(browser, gateway, locked);
            renameDeleteAndUndelete(browser);
            searchAndLink(browser);

            List<String> stopped = net.stop(0, 1);

            assertThat(gateway.get("archive", "scan.tiff")).isEqualTo(SCAN);
            browser.driver.get(gateway.browserUrl + "/#/?path=/archive/scan.tiff");
            browser.sees("(?s)Can lose no blobber.*" + stopped.get(0) + " 127.0.0.1 offline");
            browser.screenshot("files-degraded");
            downloadZip(browser);
            assertThat(browser.errors())
                    .allMatch(error -> error.contains("/api/session") || error.contains("ERR_FILE_NOT_FOUND"));
            useLimitedKey(browser, gateway.browserUrl);

            gateway.process.destroy();
            assertThat(gateway.process.waitFor()).isEqualTo(143);
        }
    }

    private static void logIn(Browser browser, String url, String accessKey, String secretKey) {
        browser.driver.get(url);
        browser.sees("Secret key");
        browser.focused().sendKeys(accessKey, Keys.TAB, secretKey, Keys.ENTER);
        browser.sees("Log out");
    }

    private void dropReplaceAndRestore(Browser browser, GatewayProcess gateway, String lockedVersion)
            throws IOException {
        Path letters = directory.resolve("letters");
        Files.createDirectories(letters.resolve("empty"));
        Files.writeString(letters.resolve("<b>café.txt"), "Dear all");
        browser.sees("scan.tiff");

        Path vanishing = Files.writeString(letters.resolve("draft"), "soon gone");
        browser.drop(letters, Files.writeString(directory.resolve("page.html"), "replaced"));
        browser.sees("page.html is here already");
        Files.delete(vanishing);
        browser.click(inDialog("Replace"));
        browser.sees("(?s)letters.*1 file not stored.*2 of 3 files stored.*letters/draft: it cannot be read");
        browser.screenshot("files-folder");
        browser.click("//*[@id='uploads']//button[.='Close']");
        chooseAgainWhileFilesChange(browser, letters);
        assertThat(gateway.get("archive", "letters/<b>café.txt")).asString().isEqualTo("Dear all");
        assertThat(net.storage.list("/archive/letters/empty")).isEmpty();
        assertThat(gateway.s3
                        .getObjectAsBytes(
                                get -> get.bucket("archive").key("page.html").versionId(lockedVersion))
                        .asUtf8String())
                .isEqualTo(PAGE);

        browser.click(entry("page.html"));
        browser.sees("(?s)replaced.*Can lose 2 more blobbers");
        browser.click("//a[.='History']");
        browser.click("//a[.='Open']");
        browser.sees("(?s)This is how it was.*" + Pattern.quote(PAGE));
        assertThat(browser.driver.executeScript("return localStorage.ran")).isNull();
        browser.click("//button[.='Restore']");
        browser.click(inDialog("Restore"));
        browser.sees("Restored page.html");
        assertThat(gateway.get("archive", "page.html")).asString().isEqualTo(PAGE);
    }

    /** To Chromium, a chosen file that has gone is empty. */
    private void chooseAgainWhileFilesChange(Browser browser, Path letters) throws IOException {
        Files.writeString(letters.resolve("back\\slash"), "new");
        browser.with("//input[@id='choose-folder']", input -> input.sendKeys(letters.toString()));
        browser.sees("café.txt is here already");
        Files.delete(letters.resolve("<b>café.txt"));
        browser.click(inDialog("Replace"));
        browser.sees("(?s)1 file not stored.*1 of 2 files stored.*café.txt: it cannot be read");
        browser.click("//*[@id='uploads']//button[.='Close']");
        assertThat(net.storage.stat("/archive/letters/back\\slash").size()).isEqualTo(3);
    }

    private void renameDeleteAndUndelete(Browser browser) {
        browser.click("//nav[@class='crumbs']/a[.='archive']");
        browser.with("//button[.='New folder']", button -> button.sendKeys(Keys.ENTER));
        browser.focused().sendKeys("post", Keys.ENTER);
        browser.with(entry("post"), link -> assertThat(link.isDisplayed()).isTrue());

        choose(browser, "letters", "Rename or move");
        browser.sees("In folder");
        browser.focused().sendKeys("2026", Keys.TAB, "/archive/post", Keys.ENTER);
        browser.sees("It is now /archive/post/2026");
        browser.with("//tbody[count(tr)=3]", rows -> assertThat(rows.getText()).doesNotContain("letters"));

        choose(browser, "post", "Delete");
        browser.sees("It holds 2 files");
        browser.click(inDialog("Delete"));
        browser.sees("Deleted post");
        browser.with(
                "//tbody[count(tr)=2]",
                rows -> assertThat(browser.focused().getAccessibleName()).isEqualTo("More for page.html"));
        assertThat(net.storage.list("/archive")).hasSize(2);
        browser.click("//a[.='Deleted']");
        browser.click("//tr[td/a='post']//button[.='Restore']");
        browser.click(inDialog("Restore"));
        browser.sees("Restored post");
    }

    private static void searchAndLink(Browser browser) {
        browser.click("//a[@id='to-files']");
        browser.with("//input[@type='search']", field -> field.sendKeys("CAFE"));
        browser.sees("in archive/post/2026");
        choose(browser, "<b>café.txt", "Get a link");
        browser.click(inDialog("Make link"));
        browser.sees("It works until");
        String link = browser.focused().getDomProperty("value");
        assertThat(fetch(link).body()).isEqualTo("Dear all");
        assertThat(Cli.inProcess("link", "--list", "--json").json().findValuesAsText("url"))
                .containsExactly(link);
        Cli.inProcess("link", "--revoke", link).succeeded();
        assertThat(fetch(link).statusCode()).isEqualTo(404);

        browser.driver.get(Cli.inProcess("link", "/archive/post", "--expires", "15m", "--json")
                .json()
                .get("url")
                .asText());
        browser.click(entry("2026"));
        browser.sees("<b>café.txt");
        assertThat(browser.text()).doesNotContain("archive");
    }

    private void downloadZip(Browser browser) throws IOException {
        browser.saveDownloadsIn(directory);
        browser.emulate(360, 740, "dark");
        browser.click("//nav[@class='crumbs']/a[.='All files']");
        choose(browser, "archive", "Download as zip");

        SharedNetwork.await("the zip", () -> Files.exists(directory.resolve("archive.zip")));
        try (ZipFile zip = new ZipFile(directory.resolve("archive.zip").toFile())) {
            assertThat(zip.getInputStream(zip.getEntry("archive/scan.tiff"))).hasBinaryContent(SCAN);
            assertThat(zip.getInputStream(zip.getEntry("archive/post/2026/<b>café.txt")))
                    .hasContent("Dear all");
        }
        assertThat((Long) browser.driver.executeScript("return document.documentElement.scrollWidth"))
                .isLessThanOrEqualTo(360);
        browser.screenshot("files-phone");
    }

    private static void useLimitedKey(Browser browser, String url) {
        JsonNode key = Cli.inProcess("access-key", "create", "--path", "/archive/post", "--read-only", "--json")
                .json();
        String id = key.get("access_key").asText();
        browser.click("//button[.='Log out']");
        browser.sees("Secret key");
        logIn(browser, url, id, key.get("secret_key").asText());
        browser.sees("(?s)This key can only read.*2026");
        assertThat(browser.text()).doesNotContain("archive", "Upload");
        assertThat(Cli.inProcess("access-key", "list").succeeded().out())
                .contains(id)
                .doesNotContain(key.get("secret_key").asText());

        Cli.inProcess("access-key", "revoke", id).succeeded();

        browser.click(entry("2026"));
        browser.sees("Secret key");
    }

    private static void choose(Browser browser, String name, String action) {
        browser.click("//tr//button[@aria-label='More for " + name + "']");
        browser.click(inDialog(action));
    }

    private static String entry(String name) {
        return "//td/a[.='" + name + "']";
    }

    private static String inDialog(String button) {
        return "//dialog[@open]//button[.='" + button + "']";
    }

    private static HttpResponse<String> fetch(String url) {
        return HttpClient.newHttpClient()
                .sendAsync(HttpRequest.newBuilder(URI.create(url)).build(), HttpResponse.BodyHandlers.ofString())
                .join();
    }
}
