package org.shardproof.network.audit;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.shardproof.client.AllocationOption;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.proof.Outcome;
import org.shardproof.network.fixture.Owner;
import org.shardproof.network.fixture.StorageFixture;
import org.shardproof.network.fixture.TestNode;

/** A commit comes between a challenge and its answer, after which the seed selects another file. */
class NamedFileTest extends StorageFixture {
    private TestNode holder;
    private Challenge challenge;

    @Override
    protected Owner newOwner() {
        return net.newOwner(new Layout(2, 1), AllocationOption.PLAIN);
    }

    @BeforeEach
    void challengeAndThenWrite() throws IOException {
        stored("/named", 1000);
        owner.awaitConfirmed();
        holder = owner.holder(0);
        holder.worker("challenges").pause();
        challenge = net.orderChallenge(storage.id(), holder.id());
        // The seed's block is the only one of the first file, and must be another among two.
        stored(challenge.block(2) == 1 ? "/earlier" : "/other", 1000);
        owner.awaitConfirmed();
    }

    private Outcome outcome() {
        holder.worker("challenges").resume();
        return net.awaitOutcome(challenge);
    }

    @Test
    void theNamedFileIsProvedAllTheSame() {
        assertThat(outcome()).isEqualTo(Outcome.PROVED);
    }

    @Test
    void theOtherFileDoesNotCoverForItsLoss() throws IOException {
        Files.delete(owner.shardFile("/named", 0));

        assertThat(outcome()).isEqualTo(Outcome.MISSING);
    }

    @Test
    void itsRemovalCostsTheBlobberNothing() {
        storage.remove("/named");
        owner.awaitConfirmed();
        holder.worker("cleanup").step();

        assertThat(outcome()).isEqualTo(Outcome.PROVED);
    }
}
