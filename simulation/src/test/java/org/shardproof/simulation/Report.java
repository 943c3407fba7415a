package org.shardproof.simulation;

import java.util.List;
import java.util.Map;
import java.util.Optional;

/** How one seed went. {@code digest} covers every line of its trace, and {@code story} has the lines that are not messages. */
public record Report(
        long seed, Map<Count, Long> counts, String digest, List<String> story, Optional<Throwable> failure) {
    /** What to print for a seed that failed. */
    public String account() {
        return "seed " + seed + " failed: " + failure.orElseThrow() + "\n  "
                + ending()
                + "\nreplay it with: mvn test -Dquick -pl simulation -am -Dsurefire.failIfNoSpecifiedTests=false"
                + " -Dtest=SeedsTest -Dsimulation.seed=" + seed;
    }

    /** The last lines of the story. */
    public String ending() {
        return String.join("\n  ", story.subList(Math.max(0, story.size() - 40), story.size()));
    }
}
