package org.shardproof.client.objects.write;

import java.util.List;
import java.util.stream.Stream;

/** {@code problems} names the blobbers that missed a commit, which repair will catch up. */
public record WriteResult(int commits, List<String> problems) {
    public static final WriteResult NOTHING = new WriteResult(0, List.of());

    public WriteResult plus(WriteResult later) {
        return new WriteResult(
                commits + later.commits,
                Stream.concat(problems.stream(), later.problems.stream())
                        .distinct()
                        .toList());
    }
}
