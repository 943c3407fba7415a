package org.shardproof.cli.option;

import org.shardproof.cli.home.Home;
import org.shardproof.cli.home.LedgerLocation;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** A mixin for the commands that tie a home to a ledger elsewhere. */
public final class LedgerOptions {
    @Parameters(index = "0", paramLabel = "LEDGER", description = "The address of the ledger's server.")
    private String url;

    @Option(
            names = "--ledger-key",
            paramLabel = "KEY",
            description =
                    "Refuse a ledger with another key than this, which 'shardproof ledger key' prints on its server.")
    private String key = "";

    @Option(
            names = "--new-ledger",
            description = "Switch to this ledger, which has another key and replaces one that is lost.")
    private boolean replacing;

    public LedgerLocation find(Home home) {
        return LedgerLocation.find(home, url, key, replacing);
    }
}
