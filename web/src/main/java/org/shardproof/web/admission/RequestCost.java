package org.shardproof.web.admission;

import java.util.regex.Pattern;
import org.shardproof.core.Limits;
import org.shardproof.core.ledger.transaction.Transaction;

/** What a request may take, as far as its head shows. {@code bytes} is the body and reply that it will hold at once. */
record RequestCost(TrafficClass lane, long bodyLimit, long bytes) {
    private static final String NODE = "/nodes/[\\w.-]+";
    private static final Pattern DUTY = Pattern.compile("/health(/\\w+)?|/nodes|" + NODE + "/health|" + NODE
            + "/v1/(availability/\\w+|sampling/\\w+|transaction/get/confirmation|client/get/balance|screst/"
            + Transaction.STORAGE_CONTRACT
            + "/(nodes|allocation|blobber_allocations|getBlobber|openchallenges|getchallenge|openavailability"
            + "|availability|openrepairs|share|latestversion|getReadPoolStat|latestreadmarker))");
    private static final Pattern TRANSACTION = Pattern.compile(NODE + "/v1/transaction/put");
    private static final Pattern PROOF = Pattern.compile(NODE + "/v1/storage/challenge/new");
    private static final Pattern RELAY = Pattern.compile(NODE + "/v1/file/pieces/\\w+");
    private static final Pattern VERSIONS = Pattern.compile(NODE + "/v1/screst/\\w+/versions");
    private static final Pattern LARGE_FORM =
            Pattern.compile(NODE + "/v1/(file/upload|file/distribute|connection/commit)/\\w+");
    private static final Pattern TREE = Pattern.compile("/(objecttree|referencepath|list)[/;]");
    private static final Pattern PAGE = Pattern.compile("/(log|books|versions|objects|entries|refs)\\b");

    /** A reply's size is not known in advance, so these stand for the largest of their kind. */
    private static final long TREE_BYTES = 32 << 20;

    private static final long PAGE_BYTES = 4 << 20;

    /**
     * A privilege goes only to the plain spelling of a path, and a cost to any spelling.
     *
     * @param length negative for a body in chunks
     * @param blocks the header in which a download names its size
     */
    static RequestCost of(String path, String decodedPath, long length, String blocks) {
        if (PROOF.matcher(path).matches()) {
            return new RequestCost(TrafficClass.PROOF, Limits.STREAMED_PROOF_BYTES, 0);
        }
        boolean transaction = TRANSACTION.matcher(path).matches();
        if (DUTY.matcher(path).matches() || (transaction && length >= 0 && length <= Limits.SMALL_BODY_BYTES)) {
            return new RequestCost(TrafficClass.DUTY, Limits.SMALL_BODY_BYTES, 0);
        }
        boolean relay = RELAY.matcher(path).matches();
        long limit = relay || transaction || LARGE_FORM.matcher(path).matches()
                ? Limits.BODY_BYTES
                : Limits.SMALL_BODY_BYTES;
        long body = length < 0 ? limit : length;
        // A transaction is JSON within JSON, and is in memory in each form.
        return new RequestCost(
                relay || VERSIONS.matcher(path).matches() ? TrafficClass.RELAY : TrafficClass.CLIENT,
                limit,
                (transaction ? 2 * body : body) + replyBytes(path + " " + decodedPath, blocks));
    }

    private static long replyBytes(String spellings, String blocks) {
        if (TREE.matcher(spellings).find()) {
            return TREE_BYTES;
        } else if (PAGE.matcher(spellings).find()) {
            return PAGE_BYTES;
        }
        return blocks.matches("[0-9]{1,18}")
                ? Math.min(Long.parseLong(blocks), Limits.BLOCKS_PER_DOWNLOAD) * Limits.BLOCK_BYTES
                : 0;
    }
}
