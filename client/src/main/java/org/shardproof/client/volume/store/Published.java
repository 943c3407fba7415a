package org.shardproof.client.volume.store;

import java.util.List;

/** {@code version} is the number of the version that a write made, or 0. {@code problems} names the blobbers that missed a commit. */
public record Published(boolean changed, long version, List<String> problems) {
    public static final Published NOTHING = new Published(false, 0, List.of());
}
