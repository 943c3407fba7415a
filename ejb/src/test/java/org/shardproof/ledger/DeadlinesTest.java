package org.shardproof.ledger;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.core.Limits;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.proof.Outcome;

class DeadlinesTest {
    /** At 2+1 its shards have 320 MiB, which is ten rounds of reading. */
    private static final long LARGE_FILE = 640 << 20;

    private static final int READING = 10;

    private SteppedLedger net;
    private ScriptedOwner owner;

    @BeforeEach
    void open(@TempDir Path directory) {
        net = new SteppedLedger(directory, 3, 1);
        owner = new ScriptedOwner(net, 1L << 42);
    }

    @AfterEach
    void close() {
        net.close();
    }

    @Test
    void aShardThatIsQuickToProveGetsTheSetDeadline() {
        owner.storeSized("/a", 2 * Limits.QUICK_SHARD_BYTES, 0, 1, 2);

        assertTimesOutAfter(net.nextChallenge(owner.holder(0)), SteppedLedger.DEADLINE);
    }

    @Test
    void aLargeShardGetsTheTimeForAScanAndIsNotDrawnAgainMeanwhile() {
        owner.storeSized("/a", LARGE_FILE, 0, 1, 2);
        Challenge challenge = net.nextChallenge(owner.holder(0));

        net.rounds(SteppedLedger.DEADLINE);

        assertThat(net.open(owner.holder(0))).containsExactly(challenge);
        assertTimesOutAfter(challenge, SteppedLedger.DEADLINE + READING);
    }

    @Test
    void aWriteSinceTheChallengeAllowsForAnyFileAndForTheQueue() {
        owner.store("/small", 0, 1, 2);
        while (net.open(owner.holder(0)).size() < 2) {
            net.rounds(1);
        }
        List<Challenge> open = net.open(owner.holder(0));

        owner.storeSized("/large", LARGE_FILE, 0, 1, 2);

        assertTimesOutAfter(open.get(0), SteppedLedger.DEADLINE + READING);
        assertTimesOutAfter(open.get(1), SteppedLedger.DEADLINE + 2 * READING);
    }

    private void assertTimesOutAfter(Challenge challenge, int rounds) {
        net.rounds((int) (challenge.roundCreatedAt()
                + rounds
                - 1
                - net.ledger.chain().account("").round()));
        assertThat(net.outcome(challenge)).isNull();
        net.rounds(1);
        assertThat(net.outcome(challenge)).isEqualTo(Outcome.TIMED_OUT);
    }
}
