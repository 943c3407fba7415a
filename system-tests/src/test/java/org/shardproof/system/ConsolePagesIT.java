package org.shardproof.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.testing.Refusals.assertRefused;

import java.util.List;
import java.util.Random;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.ledger.node.NodeSettings;
import org.shardproof.core.ledger.transaction.Input;

/** Pages of the console that need no stored file. */
class ConsolePagesIT {
    @AutoClose
    private static Browser browser;

    @BeforeAll
    static void logIn() {
        SharedNetwork.ensureUp();
        browser = new Browser();
        browser.open("/console/#/timers");
        browser.sees("Password");
        browser.driver.findElement(By.id("password")).sendKeys(Browser.password(), Keys.ENTER);
        browser.sees("Timers on this server");
    }

    @AfterEach
    void nothingWasRefusedOrRun() {
        assertThat(browser.errors()).allMatch(error -> error.contains("/console/api/"));
        browser.driver.navigate().refresh();
    }

    /** A repair stalls only after minutes, and StallsTest shows when the ledger says so. Here the browser is given a made-up reply. */
    @Test
    void onlyTheRebuildsThatTheLedgerCallsStalledAreLabelledSo() {
        browser.open("/console/#/timers");
        browser.sees("Timers on this server");
        browser.run("server.js", """
                const [blobber] = (await module.ledger("status")).blobbers;
                const rebuild = (slot, verifying, stalled) => ({
                    order: {id: String(slot).repeat(64), allocation_id: "a".repeat(64), slot, reason: "offline"},
                    from: blobber, target: blobber, bytes: 1, verifying, stalled});
                const rebuilds = [rebuild(1, true, true), rebuild(2, true, false), rebuild(3, false, true)];
                const fetched = window.fetch;
                window.fetch = async (url, options) => {
                    const reply = String(url).includes("rebuilds") ? {total: rebuilds.length, rebuilds}
                        : String(url).includes("progress") && {status: "handling", bytes: 0};
                    return reply ? Response.json(reply) : fetched(url, options);
                };""");
        browser.click("//a[.='Overview']");
        browser.sees(
                "(?s)slot 1.*pass a challenge\\s+Stalled.*slot 2((?!Stalled).)*slot 3.*Rebuilding 1 B\\w*\\s+Stalled");
    }

    /** The node names itself as its delegate, so that it cannot register, and the shared network stays as it is. */
    @Test
    void aWaitingNodeIsShownByNameAndAdmittedOnlyFromTheConsolesOwnPages() {
        Wallet node = Wallet.generate(new Random(24));
        String url = "http://127.0.0.1:1/&lt;b&gt;'";
        String admit = "/console/api/waiting/" + node.id() + "/blobber/admit";
        try (SharedNetwork net = SharedNetwork.ofHome()) {
            Runnable ask = () -> net.clients(node, SharedNetwork.HTTP)
                    .ledger()
                    .execute(new Input.AddBlobber(
                            "annex-blobber-9", NodeSettings.initial(url, "", node.id(), 1L << 40)));
            assertRefused(ErrorCode.NOT_ADMITTED, "has not admitted", ask::run);
            browser.open("/console/#/");
            browser.click("//a[.='Waiting to be admitted: 1 node']");
            browser.sees("annex-blobber-9\\s+blobber\\s+" + Pattern.quote(url) + "\\s+" + node.id());
            browser.screenshot("waiting");
            assertThat(Cli.inProcess("node", "waiting").succeeded().out()).contains("annex-blobber-9", node.id());

            // As another site's form would send it, and as somebody would who is not logged in.
            assertThat(browser.run("server.js", """
                    const post = async options => (await fetch("%s", {method: "POST", ...options})).status;
                    return [await post({}), await post({credentials: "omit", headers: {"X-Requested-By": "console"}})];""".formatted(admit))).isEqualTo(List.of(400L, 401L));
            assertRefused(ErrorCode.NOT_ADMITTED, "has not admitted", ask::run);

            browser.click("//tr[td='annex-blobber-9']//button[.='Admit and stake']");
            browser.sees("The node is admitted, but has not registered");
            assertThat(browser.text()).doesNotContain("Waiting to be admitted");
            assertRefused(ErrorCode.INVALID_PARAMETERS, "delegate_wallet", ask::run);
        }
    }

    @Test
    void theApiHasAPage() {
        browser.open("/api");
        browser.sees("Commits what a connection has staged");
        browser.screenshot("api");
    }

    @Test
    void theJobsLinkToPayarasBatchMonitoring() {
        assertThat(batchMonitoringLink())
                .startsWith(SharedServer.settings().adminUrl() + "/")
                .containsIgnoringCase("batch");
    }

    /** Payara takes a minute of both cores to load its own console. */
    @Test
    @Tag("soak")
    void payarasBatchMonitoringListsTheJobs() {
        String link = batchMonitoringLink();
        Cli.inProcess("scrub", "--wait").succeeded();

        assertThat(new AdminConsole().page(link)).contains("scrub-blobber");
    }

    private static String batchMonitoringLink() {
        browser.open("/console/#/jobs");
        browser.sees("batch monitoring");
        return browser.driver
                .findElement(By.partialLinkText("batch monitoring"))
                .getDomAttribute("href");
    }
}
