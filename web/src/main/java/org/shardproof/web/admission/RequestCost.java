package org.shardproof.web.admission;

import java.util.regex.Pattern;
import org.shardproof.core.Limits;
import org.shardproof.web.Api;
import org.shardproof.web.route.Defaults;
import org.shardproof.web.route.RequestLimits;
import org.shardproof.web.route.Route;
import org.shardproof.web.route.TrafficClass;

/** What a request may take, as far as its head shows. {@code heapBytes} is for the body and reply that it will hold at once. */
record RequestCost(TrafficClass traffic, long maxBodyBytes, long heapBytes) {
    /** Payara serves these itself, so no resource declares them. */
    private static final Pattern SERVER_HEALTH = Pattern.compile("/health(/\\w+)?");

    /** What makes a path one that the container would decode or normalise before it looks for the route. */
    private static final Pattern UNUSUAL_SPELLING = Pattern.compile("[^\\w./-]|/[./]");

    /**
     * Reads the {@link RequestLimits} of the route. A path in an unusual spelling could lead to any route, so it gets no route's
     * privileges, and is charged for the largest reply.
     *
     * @param path as it was sent
     * @param length negative for a body in chunks
     * @param blocks the header in which a download names its size
     */
    static RequestCost of(String verb, String path, long length, String blocks) {
        if (SERVER_HEALTH.matcher(path).matches()) {
            return new RequestCost(TrafficClass.CONTROL, Limits.SMALL_BODY_BYTES, 0);
        } else if (UNUSUAL_SPELLING.matcher(path).find()) {
            return new RequestCost(TrafficClass.CLIENT, Limits.SMALL_BODY_BYTES, RequestLimits.TREE_BYTES);
        }
        RequestLimits limits = Api.ROUTES.find(verb, path).map(Route::limits).orElse(Defaults.LIMITS);
        long body = length < 0 ? limits.maxBodyBytes() : Math.min(length, limits.maxBodyBytes());
        TrafficClass traffic = limits.traffic();
        if (traffic == TrafficClass.CONTROL) {
            if (body <= Limits.SMALL_BODY_BYTES) {
                return new RequestCost(traffic, limits.maxBodyBytes(), 0);
            }
            traffic = TrafficClass.CLIENT;
        }
        long reply = limits.replyInBlocks() ? bytesOf(blocks) : limits.replyBytes();
        return new RequestCost(traffic, limits.maxBodyBytes(), limits.bodyCopies() * body + reply);
    }

    private static long bytesOf(String blocks) {
        return blocks.matches("[0-9]{1,18}")
                ? Math.min(Long.parseLong(blocks), Limits.BLOCKS_PER_DOWNLOAD) * Limits.BLOCK_BYTES
                : 0;
    }
}
