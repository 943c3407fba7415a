package org.shardproof.cli.option;

import java.util.List;
import java.util.Locale;
import org.shardproof.cli.home.Home;
import org.shardproof.cli.home.LedgerLocation;
import org.shardproof.core.crypto.PublicKey;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** A mixin for the commands that tie a home to a ledger elsewhere. */
public final class LedgerOptions {
    @Parameters(
            index = "0",
            paramLabel = "URL",
            description = "The address of the ledger's server. 'connect' also takes any blobber's.")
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

    public String url() {
        return url;
    }

    /** Empty unless the user has given one. */
    public String key() {
        return key.strip().toLowerCase(Locale.ROOT);
    }

    /** For a ledger that cannot be asked, and that the caller has checked against {@link #key}. */
    public LedgerLocation at(Home home, List<String> urls, PublicKey ledgerKey) {
        return LedgerLocation.at(home, urls, ledgerKey, replacing);
    }

    public LedgerLocation find(Home home) {
        return LedgerLocation.find(home, url, key, replacing);
    }
}
