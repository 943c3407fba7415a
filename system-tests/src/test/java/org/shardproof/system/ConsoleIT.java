package org.shardproof.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.shardproof.client.Progress;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.config.Passwords;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.ledger.Input;
import org.shardproof.core.ledger.NodeSettings;
import org.shardproof.core.ledger.Repair;
import org.shardproof.core.ledger.RepairOrder;
import org.shardproof.core.ledger.Role;

/** The console in a real browser. It runs before the tests that leave allocations damaged. */
@Order(2)
class ConsoleIT {
    private static final String MARKUP = "<img src=x onerror=\"document.title='hit'\"><b>&amp;";

    private static Browser browser;
    private static TestNetwork net;

    @BeforeAll
    static void logIn(@TempDir Path directory) throws IOException {
        TestNetwork.ensureUp();
        browser = new Browser();
        net = new TestNetwork(Wallet.generate(new Random(42)));
        for (int i = 0; i < 30; i++) {
            TestFiles.random(directory.resolve(MARKUP).resolve(i == 0 ? MARKUP : "photo-" + i + ".jpg"), 40_000);
        }
        net.storage.put(directory, "/", Progress.NONE);

        browser.open("/");
        browser.sees("Password");
        browser.driver.findElement(By.id("password")).sendKeys("not the password", Keys.ENTER);
        browser.sees("That is not the password");
        browser.driver
                .findElement(By.id("password"))
                .sendKeys(
                        Cli.inProcess("console", "--json")
                                .json()
                                .get("password")
                                .asText(),
                        Keys.ENTER);
        browser.sees("Log out");
        net.awaitSealed();
    }

    @AfterAll
    static void logOut() throws IOException {
        if (browser == null) {
            return;
        }
        try (Browser closed = browser;
                TestNetwork ended = net) {
            ended.storage.rental().end();
            closed.emulate(1180, 900, "light");
            closed.open("/console/");
            closed.click("//button[.='Log out']");
            closed.sees("Password");
            closed.open("/console/#/nodes");
            closed.sees("Password");
            closed.driver.findElement(By.id("password")).sendKeys(SharedServer.HOME.consolePassword(), Keys.ENTER);
            closed.sees("Running rebuilds");
            Files.writeString(SharedServer.HOME.root().resolve(Passwords.CONSOLE), "\uFEFF a new one of my own \r\n");
            closed.sees("Password");
        }
    }

    @AfterEach
    void nothingWasRefusedOrRun() {
        // A refused read is shown to the user. Anything else is a fault, or something that the policy had to block.
        assertThat(browser.errors()).allMatch(error -> error.contains("/console/api/"));
        browser.emulate(1180, 900, "light");
    }

    private static void openAllocation() {
        browser.open("/console/#/allocation?id=" + net.storage.id());
    }

    @Test
    void theFirstScreenFollowsALossAndTheNodesRecordExplainsIt() throws IOException {
        browser.open("/console/");
        browser.sees("Your data is safe: every file can lose 2 nodes");
        browser.screenshot("safe");

        String name = net.stop(0).get(0);
        browser.sees("(?s)Safe, with less to spare.*Can lose 1 more node.*" + name + " went offline");
        browser.screenshot("degraded");
        browser.click("//a[.='Allocations']");
        browser.sees("0!");
        browser.screenshot("map");
        browser.click("//a[.='" + name + "']");
        net.startAll();
        browser.sees("(?s)allocated of.*Write price.*returned.*went offline.*with data in its keeping");
        browser.screenshot("node");

        browser.click("//a[.='Its challenges']");
        browser.click("//tr[.//*[.='proved']]//a");
        browser.sees("(?s)The proof was ready.*Settled.*validator-\\d\\s+accepted.*To the blobber");
        browser.screenshot("challenge");
        browser.click("//a[.='Challenges']");
        browser.click("//tr[.//*[.='available']]//a");
        browser.sees("(?s)Votes.*validator-\\d\\s+available.*Payout");
        browser.click("//a[.='Timers']");
        browser.sees("ledger\\s+rounds\\s+500 ms\\s+[0-9.]+ m?s ago");
    }

    @Test
    void namesStayTextAndLongListsComeInPages() throws IOException {
        openAllocation();
        browser.click("//a[contains(., 'onerror')]");
        browser.sees("(?s)" + Pattern.quote(MARKUP) + "\\s+39.1 KiB.*1 to 25 of 30");
        browser.screenshot("allocation");
        assertThat(browser.driver.findElements(By.cssSelector("main img, main b")))
                .isEmpty();
        browser.click("//section[h2='Files']//a[.='Next']");
        browser.sees("26 to 30 of 30");

        browser.open("/console/#/nodes?state=" + URLEncoder.encode(MARKUP, UTF_8));
        browser.sees(Pattern.quote("Those that are " + MARKUP));
        assertThat(browser.driver.findElements(By.cssSelector("main img, main b")))
                .isEmpty();

        Wallet node = Wallet.generate(new Random(43));
        net.operator.ledger().execute(new Input.AdmitNode(node.id(), Role.BLOBBER));
        TestNetwork.assertRefused(
                ErrorCode.INVALID_PARAMETERS,
                "a node's name is",
                () -> net.peers(node, TestNetwork.HTTP)
                        .ledger()
                        .execute(new Input.AddBlobber(
                                MARKUP, NodeSettings.initial("http://127.0.0.1:1", "", net.owner.id(), 1L << 40))));
    }

    @Test
    void aRebuildShowsItsProgressAndCanBeStoppedAndRestarted() throws IOException {
        List<String> sources =
                IntStream.range(1, 6).mapToObj(slot -> net.slot(slot).name()).toList();
        String row = "//section[h2='Rebuilds']//tr[.//*[.='" + net.storage.id().substring(0, 12) + "']]";
        long round = net.round();
        sources.forEach(name -> Cli.inProcess("drill", "slow", name, 1000).succeeded());
        try {
            DurableFiles.deleteTree(net.shards(net.slot(0).name()));
            browser.open("/console/#/jobs");
            browser.click("//section[h2='Scrubs']//tr[td='" + net.slot(0).name() + "']//button[.='Scrub now']");
            browser.sees("(?s)What the latest scrubs found.*" + Pattern.quote(MARKUP));
            browser.click("//a[.='Overview']");
            browser.sees("[1-9][0-9.]* KiB of 293.2 KiB\\s+About \\d");
            browser.screenshot("rebuilding");
            browser.click("//a[.='Jobs']");
            browser.click(row + "//button[.='Stop']");
            TestNetwork.await(
                    "Batch to stop the job", () -> net.batchJobs().matches("(?s).*rebuild-slot [^\\\\]*STOPPED.*"));
            browser.screenshot("jobs");
        } finally {
            sources.forEach(name -> Cli.inProcess("drill", "slow", name, 0).succeeded());
        }
        RepairOrder order =
                net.awaitRepair(0, round, Set.of(Repair.State.ORDERED)).order();
        long stopped = net.report(order).executionId();

        browser.click(row + "//button[.='Restart']");

        net.awaitRepair(0, round, Set.of(Repair.State.DONE));
        assertThat(net.report(order)).matches(report -> report.executionId() > stopped && report.rebuilt() == 30);
        assertThat(browser.driver
                        .findElement(By.partialLinkText("batch monitoring"))
                        .getDomAttribute("href"))
                .startsWith(SharedServer.settings().adminUrl().toString());
    }

    @Test
    void itWorksOnAPhoneInTheDarkAndByKeyboard() throws IOException {
        browser.open("/console/#/timers");
        browser.driver.navigate().refresh();
        String light = browser.driver.findElement(By.tagName("body")).getCssValue("background-color");
        browser.emulate(375, 800, "dark");
        assertThat(browser.driver.findElement(By.tagName("body")).getCssValue("background-color"))
                .isNotEqualTo(light);

        for (String tab : List.of("Skip to content", "Overview", "Allocations", "Nodes")) {
            browser.focused().sendKeys(Keys.TAB);
            assertThat(browser.focused().getText()).isEqualTo(tab);
        }
        browser.focused().sendKeys(Keys.ENTER);
        browser.sees("Blobbers and validators");
        browser.focused().sendKeys(Keys.TAB);
        String before = browser.text();
        TestNetwork.await("an update", () -> !browser.text().equals(before));
        browser.focused().sendKeys(Keys.ENTER);
        browser.sees("(?s)blobber-1.*Capacity and earnings");

        for (Map.Entry<String, String> page : Map.of(
                        "",
                        "Running rebuilds",
                        "allocations",
                        "Where the slots",
                        "challenges",
                        "Proofs",
                        "jobs",
                        "Scrubs",
                        "allocation?id=" + net.storage.id(),
                        "Write pool")
                .entrySet()) {
            browser.open("/console/#/" + page.getKey());
            browser.sees(page.getValue());
            assertThat((Long) browser.driver.executeScript("return document.documentElement.scrollWidth"))
                    .as(page.getKey())
                    .isLessThanOrEqualTo(375);
            browser.screenshot("phone-" + page.getValue().replace(' ', '-'));
        }
    }

    /** Payara takes long to load its own console. */
    @Test
    @Tag("soak")
    void theLinkLeadsToPayarasBatchMonitoring() {
        browser.open("/console/#/jobs");
        browser.click("//button[.='Scrub now']");
        browser.click("//a[contains(., 'batch monitoring')]");
        browser.sees("Password");
        browser.driver.findElement(By.name("j_username")).sendKeys("admin");
        browser.driver.findElement(By.name("j_password")).sendKeys(SharedServer.HOME.adminPassword(), Keys.ENTER);
        browser.sees("Common Tasks");
        browser.open("/console/#/jobs");
        browser.click("//a[contains(., 'batch monitoring')]");
        browser.sees("scrub-blobber");
        browser.errors();
    }

    @Test
    void theApiHasAPage() throws IOException {
        browser.open("/api");
        browser.sees("Commits what a connection has staged");
        browser.screenshot("api");
    }
}
