package org.shardproof.cli.home;

import org.jspecify.annotations.Nullable;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.config.Quantities;

/**
 * What {@code up} was asked for. An absent port or count is the network's own, or the default for a new network.
 * Without {@code fast} or {@code openAdmin}, a running server keeps what it has and a stopped one starts with the default.
 * Without {@code heap}, it has the heap that it last served with.
 *
 * @param heap as for {@code -Xmx}, such as {@code 2g}
 */
public record UpOptions(
        @Nullable Integer port,
        @Nullable Integer blobbers,
        @Nullable Integer validators,
        boolean fast,
        @Nullable String heap,
        ServerAddress address,
        @Nullable Boolean openAdmin) {
    public static final UpOptions DEFAULTS = new UpOptions(null, null, null, false, null);

    public UpOptions(
            @Nullable Integer port,
            @Nullable Integer blobbers,
            @Nullable Integer validators,
            boolean fast,
            @Nullable String heap) {
        this(port, blobbers, validators, fast, heap, ServerAddress.LOCAL, null);
    }

    public UpOptions {
        if (port != null) {
            NetworkSettings.checkPort(port);
        }
        if (blobbers != null) {
            NetworkSettings.checkBlobbers(blobbers, address);
        }
        if (validators != null) {
            NetworkSettings.checkValidators(validators, address);
        }
        if (heap != null) {
            heap = forJvm(heap);
        }
    }

    private static String forJvm(String heap) {
        String rule = "SHARDPROOF_SERVER_HEAP must be a size such as 768m or 2g";
        long mebibytes;
        try {
            mebibytes = Quantities.bytes(heap) >> 20;
        } catch (ShardproofException e) {
            throw new ShardproofException(e.code(), rule + ": " + e.getMessage(), e);
        }
        ShardproofException.require(
                mebibytes > 0 && mebibytes < 10_000_000, ErrorCode.INVALID_PARAMETERS, rule + ", not '" + heap + "'");
        return mebibytes % 1024 == 0 ? mebibytes / 1024 + "g" : mebibytes + "m";
    }
}
