package org.shardproof.core.offline;

import java.util.List;

/**
 * What decoding found.
 *
 * @param size the length of the restored file
 * @param missing the slots without a shard file
 * @param damaged the slots whose file is unreadable, or is not the shard that the manifest describes
 */
public record DecodeResult(long size, List<Integer> missing, List<Integer> damaged) {
    public DecodeResult {
        missing = List.copyOf(missing);
        damaged = List.copyOf(damaged);
    }
}
