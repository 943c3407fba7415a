package org.shardproof.cli.output;

import java.util.Optional;
import org.shardproof.cli.home.HomeKind;
import org.shardproof.client.objects.read.TooFewShardsException;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/**
 * What the reader of an error can do about it, in this home.
 *
 * @param shared whether the command reads with a ticket, so that the files are somebody else's
 */
public record Advice(HomeKind home, boolean shared) {
    /** For a command that uses no network, whatever the home is. */
    public static final Advice NONE = new Advice(HomeKind.EMPTY, false);

    /** Empty for the codes whose messages already say what to do. */
    Optional<String> on(ShardproofException failure) {
        if (shared && failure.code() == ErrorCode.TOO_FEW_SHARDS) {
            return Optional.of("try again later, or tell whoever shared it");
        } else if (home == HomeKind.EMPTY) {
            return Optional.empty();
        }
        return Optional.ofNullable(
                switch (failure.code()) {
                    case UNAVAILABLE, TIMED_OUT -> "'shardproof doctor' looks for the cause";
                    case TOO_FEW_SHARDS -> onMissingShards(failure);
                    case TOO_FEW_BLOBBERS -> "'shardproof status' shows the blobbers";
                    // A volume gives its own, since 'rm' alone frees nothing there.
                    case MAX_ALLOCATION_SIZE ->
                        String.valueOf(failure.getMessage()).endsWith("' adds room")
                                ? null
                                : "make room with 'shardproof allocation resize' or 'rm'";
                    case INSUFFICIENT_BALANCE ->
                        home.hostsLedger()
                                ? "you can make credits with 'shardproof wallet issue'"
                                : "the ledger's operator gives credits with 'shardproof wallet issue'";
                    default -> null;
                });
    }

    private String onMissingShards(ShardproofException failure) {
        if (failure instanceof TooFewShardsException shards && shards.outlook() == TooFewShardsException.Outlook.LOST) {
            return "'shardproof status --files' names what is lost, and says what to do";
        }
        return home == HomeKind.LOCAL
                ? "'shardproof status' shows which blobbers to bring back"
                : "'shardproof status' shows which blobbers are away, for their operators to bring back";
    }
}
