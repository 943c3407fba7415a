package org.shardproof.cli;

import org.shardproof.cli.local.Home;
import org.shardproof.cli.local.RemoteLedger;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** A mixin for the commands that tie a home to a ledger elsewhere. */
final class LedgerAddress {
    @Parameters(index = "0", paramLabel = "LEDGER", description = "The address of the ledger's server.")
    private String url;

    @Option(
            names = "--ledger-key",
            paramLabel = "KEY",
            description =
                    "Refuse a ledger with another key than this, which 'shardproof ledger key' prints on its server.")
    private String key = "";

    RemoteLedger find(Home home) {
        return RemoteLedger.find(home, url, key);
    }
}
