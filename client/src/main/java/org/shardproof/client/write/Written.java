package org.shardproof.client.write;

import java.util.List;
import java.util.stream.Stream;

/** {@code problems} names the blobbers that missed a commit, which repair will catch up. */
public record Written(int commits, List<String> problems) {
    public static final Written NOTHING = new Written(0, List.of());

    public Written plus(Written later) {
        return new Written(
                commits + later.commits,
                Stream.concat(problems.stream(), later.problems.stream())
                        .distinct()
                        .toList());
    }
}
