package org.shardproof.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.testing.Refusals.assertRefused;

import java.io.IOException;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.interactions.Actions;
import org.shardproof.client.AllocationOption;
import org.shardproof.client.Progress;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.config.Passwords;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.node.NodeSettings;
import org.shardproof.core.ledger.repair.Repair;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.testing.TestFiles;

/** The console in a real browser.  */
class ConsoleIT {
    private static final String MARKUP = "<img src=x onerror=\"document.title='hit'\"><b>&amp;";

    private static Browser browser;
    private static SharedNetwork net;

    @BeforeAll
    static void logIn(@TempDir Path directory) throws IOException {

        browser = new Browser();

        // Only then does a node know names, which are the hard case for a page.
        net = new SharedNetwork(AllocationOption.PLAIN);
        for (int i = 0; i < 30; i++) {
            TestFiles.random(
                    directory.resolve(MARKUP).resolve(i == 0 ? MARKUP : "photo-" + i + ".jpg"),
                    i == 0 ? 40_000 : 800_000);
        }
        net.storage.put(directory, "/", Progress.NONE);

        browser.open("/#/nodes?state=online");
        browser.sees("Password");
        browser.driver.findElement(By.id("password")).sendKeys("not the password", Keys.ENTER);
        browser.sees("That is not the password");
        browser.driver.findElement(By.id("password")).sendKeys(Browser.password(), Keys.ENTER);
        browser.sees("Those that are online");
        net.awaitConfirmed();
    }

    @AfterAll
    static void logOut() throws IOException {
        if (browser == null) {
            return;
        }
        try (Browser closed = browser;
                SharedNetwork ended = net) {

            closed.emulate(1180, 900, "light");
            closed.open("/console/");
            closed.click("//button[.='Log out']");
            closed.sees("Password");
            closed.open("/console/login?next=//127.0.0.1:1/#//127.0.0.1:1/");
            closed.sees("Password");
            closed.driver.findElement(By.id("password")).sendKeys(SharedServer.HOME.consolePassword(), Keys.ENTER);
            closed.sees("There is no such page");
            closed.open("/console/#/timers");
            Path password = SharedServer.HOME.root().resolve(Passwords.CONSOLE);
            try {
                Files.writeString(password, "short\n");
                closed.sees("console.password must be .* at least 12 characters");
                closed.screenshot("short-password");
            } finally {
                Files.writeString(password, "\uFEFF a new one of my own \r\n");
            }
            closed.driver.findElement(By.id("password")).sendKeys("a new one of my own", Keys.ENTER);
            closed.sees("Timers on this server");
            Files.writeString(password, "another one of my own");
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
    void theFirstScreenFollowsALossAndTheNodesRecordExplainsIt() {
        browser.open("/console/");
        browser.sees(
                "(?s)Safe on this machine alone: every stored object can lose 2 blobbers.*This is the local network");
        browser.screenshot("safe");

        String name = net.stop(0).get(0);
        browser.sees("(?s)Safe, with less to spare.*Can lose 1 more blobber.*" + name + " went offline");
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
        String piece = net.challengePiece("/" + MARKUP + "/photo-1.jpg", 1);
        SharedNetwork.await("the verdict", () -> net.ledger.availability(piece).result() != null);
        browser.click("//a[.='Challenges']");
        browser.click("//tr[.//*[.='available']]//a");
        browser.sees("(?s)Votes.*validator-\\d\\s+available.*Payout");
        browser.click("//a[.='Timers']");
        browser.sees("ledger\\s+rounds\\s+500 ms\\s+[0-9.]+ m?s ago");
    }

    @Test
    void namesStayTextAndLongListsComeInPages() {
        openAllocation();
        browser.click("//a[contains(., 'onerror')]");
        browser.sees("(?s)" + Pattern.quote(MARKUP) + "\\s+39.1 KiB.*1 to 25 of 30");
        browser.screenshot("allocation");
        assertThat(browser.driver.findElements(By.cssSelector("main img, main b")))
                .isEmpty();
        browser.click("//section[h2='Stored objects']//a[.='Next']");
        browser.sees("26 to 30 of 30");

        browser.open("/console/#/nodes?state=" + URLEncoder.encode(MARKUP, UTF_8));
        browser.sees(Pattern.quote("Those that are " + MARKUP));
        assertThat(browser.driver.findElements(By.cssSelector("main img, main b")))
                .isEmpty();

        Wallet node = Wallet.generate(new Random(43));
        net.operator.ledger().execute(new Input.AdmitNode(new NodeId(node.id()), Role.BLOBBER));
        assertRefused(
                ErrorCode.INVALID_PARAMETERS,
                "a node's name is",
                () -> net.clients(node, SharedNetwork.HTTP)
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
        RepairOrder order;
        sources.forEach(name -> Cli.inProcess("drill", "slow", name, 1000).succeeded());
        try {
            net.wipeShards(net.slot(0).name());
            browser.open("/console/#/jobs");
            browser.click("//section[h2='Scrubs']//tr[td='" + net.slot(0).name()
                    + "']//button[.='Scrub now' and @aria-disabled='false']");
            browser.sees("(?s)What the latest scrubs found.*" + Pattern.quote(MARKUP));
            browser.click("//a[.='Overview']");
            browser.sees(net.slot(0).name()
                    + " [a-z ]+\\s+blobber-\\d\\s+[1-5].0 MiB of 5.5 MiB\\s+(About \\d|Under a minute)");
            browser.screenshot("rebuilding");
            browser.click("//a[.='Jobs']");
            browser.click(row + "//button[.='Stop' and @aria-disabled='false']");
            order = net.awaitRepair(0, round, Set.of(Repair.State.ORDERED)).order();
            SharedNetwork.await(
                    "Batch to stop the job",
                    () -> net.batchExecution(net.report(order).executionId()).contains("STOPPED"));
            browser.screenshot("jobs");
        } finally {
            sources.forEach(name -> Cli.inProcess("drill", "slow", name, 0).succeeded());
        }

        long stopped = net.report(order).executionId();

        browser.click(row + "//button[.='Restart' and @aria-disabled='false']");

        net.awaitRepair(0, round, Set.of(Repair.State.DONE));
        assertThat(net.report(order)).matches(report -> report.executionId() > stopped && report.rebuilt() == 30);
        browser.open("/console/#/node?id=" + order.fromId());
        // The page before has a link of the same name.
        browser.sees("Credits slashed");
        browser.click("//a[.='Failures only']");
        browser.sees(
                "(?s)Credits slashed.* slot 0.*Allocation " + net.storage.id().substring(0, 12));
        browser.screenshot("standing");
        browser.open("/console/#/challenges?show=failures");
        browser.sees("Availability");
        assertThat(browser.text()).doesNotContainPattern("\\b(proved|available)\\b");
    }

    @Test
    void itWorksOnAPhoneInTheDarkAndByKeyboard() {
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
        IntStream.range(0, 3).forEach(link -> browser.focused().sendKeys(Keys.TAB));
        String before = browser.text();
        SharedNetwork.await("an update", () -> !browser.text().equals(before));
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

    @Test
    void aListKeepsTheLinkThatHasTheFocus() {
        browser.open("/console/#/challenges");
        String firstLink = "//section[h2='Proofs']//td/a";
        browser.with(firstLink, link -> browser.driver.executeScript("arguments[0].focus()", link));
        String chosen = browser.focused().getText();

        browser.with(firstLink, link -> assertThat(link.getText()).isNotEqualTo(chosen));

        browser.focused().sendKeys(Keys.ENTER);
        browser.sees("Proof challenge " + chosen);
        assertThat(browser.run("parts.js", """
                const {update} = await import("/console/assets/dom.js");
                const list = document.body.appendChild(document.createElement("div"));
                const show = ids => {
                    update(list, [module.table("List", ["Id"], [...ids].map(id => module.keyed(id, [module.idLink("node", id)])))]);
                    return `${list.querySelector("tbody").textContent} ${list.querySelector(":focus")?.textContent}`;
                };
                show("abc");
                list.querySelector("a").focus();
                const shown = ["cba", "dca", "edc", "fed"].map(show);
                list.remove();
                return shown;"""))
                .as("the rows, and the one with the focus")
                .isEqualTo(List.of("cba a", "dca a", "edca a", "feda a"));
    }

    @Test
    void aSecondClickOrKeyPressDoesNotUndoTheFirst() {
        browser.open("/console/#/jobs");
        browser.driver.executeScript("performance.clearResourceTimings()");
        String row = "//section[h2='Scrubs']//tr[td='" + net.slot(3).name() + "']";

        browser.with(
                row + "//button[.='Scrub now' and @aria-disabled='false']",
                button -> new Actions(browser.driver)
                        .click(button)
                        .pause(Duration.ofMillis(300))
                        .click()
                        .perform());
        browser.with(row, cells -> assertThat(cells.getText()).containsAnyOf("running", "finished"));
        browser.focused().sendKeys(Keys.ENTER);

        browser.with(row, cells -> assertThat(cells.getText()).contains("finished"));
        assertThat(browser.driver
                        .executeScript("return performance.getEntriesByType('resource').map(call => call.name).join()")
                        .toString())
                .contains("/scrub/restart")
                .doesNotContain("/scrub/stop");
    }

    @Test
    void timeLeftIsGivenOnlyOnceItIsKnown() {
        assertThat(browser.run("figures.js", """
                return [[10, 5, 2e3], [1e3, 100, 1e4], [1e4, 100, 1e5], [4e5, 4e3, 1e5], [9e5, 1e4, 9e4], [1e6, 1e4, 1e5], [2e6, 1e4, 2e5]]
                    .map(([bytes, speed, millis]) => module.timeLeft(1e9, {bytes: bytes * 1e3, bytes_per_second: speed * 1e3, millis}));"""))
                .isEqualTo(List.of(
                        "Not known yet",
                        "Not known yet",
                        "About 2.8 h",
                        "About 3 min",
                        "Under a minute",
                        "Almost done",
                        "Almost done"));
    }

    @Test
    void whatIsNotThereIsSaid() {
        browser.open("/console/#/allocation?id=" + net.storage.id() + "&path=/absent");
        browser.sees("(?s)Write pool.*There is no such folder");
        browser.open("/console/#/challenge?id=absent");
        browser.sees("(?s)no such challenge.*Not found");

        browser.open("/console/#/");
        browser.sees("Running rebuilds");
        net.whileLedgerIsDown(() -> {
            browser.sees("Not known: the ledger does not answer");
            browser.open("/console/#/nodes");
            browser.driver.navigate().refresh();
            browser.sees("(?s)Not known: the ledger does not answer.*ledger\\s+down\\s+the node is stopped");
            browser.screenshot("ledger-away");
        });
        browser.sees("Blobbers and validators");
    }

    /** The shared network is local, checked and has its admin listener open, so the replies are changed on their way. */
    @Test
    void machinesUncheckedFilesSamplesAndAClosedListenerAreShown() {
        browser.open("/console/#/timers");
        browser.run("server.js", """
                const [validator] = (await module.ledger("status")).validators;
                const sample = {slot: 2, block: 7, checker: validator.id, finding: "bad_piece"};
                const changes = {local: false, unchecked: 3, admin_url: "", events: [
                    {round: 1, time: 1, kind: "failed_sample", detail: "", allocation: "", challenge: "", slashed: 15e9, sample}]};
                Response.prototype.json = async function () {
                    return JSON.parse(await this.text(), (name, value) => Object.hasOwn(changes, name) ? changes[name] : value);
                };""");
        try {
            browser.click("//a[.='Overview']");
            browser.sees(
                    "(?s)In machines.*Can lose no machine\\s+\\d+.*No recent check backs these figures for 3 stored objects");
            browser.screenshot("machines");
            openAllocation();
            browser.sees("(?s)Can lose no machine\\s+3 stored objects not checked lately.*Top.*Can lose no machine");
            browser.open("/console/#/node?id=" + net.slot(2).blobberId());
            browser.sees(
                    "failed a sample\\s+1.5\\s+Block 7 of a shard in slot 2, checked by validator-1\\s.*sent wrong bytes");
            browser.click("//a[.='Jobs']");
            browser.sees("batch monitoring is closed; shardproof console --open-admin opens it");
        } finally {
            browser.driver.navigate().refresh();
        }
    }
}
