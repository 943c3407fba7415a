package org.shardproof.cli.option;

import org.shardproof.client.Shardproof;
import picocli.CommandLine.Option;

/** A mixin for the commands that can read without the ledger. */
public final class StaleOption {
    @Option(
            names = "--allow-stale",
            description = "Go on even if too few blobbers answer to be sure that this is the latest version.")
    private boolean allowed;

    public void applyTo(Shardproof owner) {
        if (allowed) {
            owner.allowStale();
        }
    }
}
