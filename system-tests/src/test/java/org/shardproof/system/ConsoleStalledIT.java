package org.shardproof.system;

import org.junit.jupiter.api.Test;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;

/** A repair stalls only after minutes, and StallsTest shows when the ledger says so. Here the browser is given a made-up reply. */
class ConsoleStalledIT {
    @Test
    void onlyTheRebuildsThatTheLedgerCallsStalledAreLabelledSo() {
        TestNetwork.ensureUp();
        try (Browser browser = new Browser()) {
            browser.open("/console/#/timers");
            browser.sees("Password");
            browser.driver
                    .findElement(By.id("password"))
                    .sendKeys(
                            Cli.inProcess("console", "--json")
                                    .json()
                                    .get("password")
                                    .asText(),
                            Keys.ENTER);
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
    }
}
