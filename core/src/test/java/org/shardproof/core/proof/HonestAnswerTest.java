package org.shardproof.core.proof;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.core.JsonEdits.with;
import static org.shardproof.core.Parties.OWNER;
import static org.shardproof.core.Parties.STRANGER;

import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.shardproof.core.Limits;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.tree.Ref;

class HonestAnswerTest {
    private final HeldSlot slot = new HeldSlot();

    @Property(seed = "1", tries = 25)
    void everyChallengeSinceTheLastRepairPassesAfterAnyHistory(@ForAll long seed) {
        Random random = new Random(seed);
        HeldSlot held = new HeldSlot().put("/first", 70_000);
        int sinceRepair = 0;
        for (int marker = 1; marker <= 8; marker++) {
            String folder = List.of("/", "/a/", "/a/b:c/", "/😀/").get(random.nextInt(4));
            boolean undoable =
                    !held.last().isRollback() && held.last().clientId().equals(OWNER.id());
            List<Ref> top = held.root() == null ? List.of() : held.children("/");
            int action = random.nextInt(7);
            if (action == 0 && undoable) {
                held.rollback();
            } else if (action == 1 && held.root() != null) {
                held.repair();
                sinceRepair = marker;
            } else if (action == 2 && !top.isEmpty()) {
                held.remove(top.get(random.nextInt(top.size())).path().text());
            } else if (action == 3) {
                held.mkdir(folder + marker + "/inner");
            } else {
                held.put(folder + marker, List.of(0, 1, 64, 65_536, 140_000).get(random.nextInt(5)));
            }
            held.answer(sinceRepair + random.nextInt(marker + 1 - sinceRepair), random.nextLong())
                    .assertPasses();
        }
    }

    @Test
    void theFirstWriteRolledBackNeedsNoTree() {
        slot.put("/file", 100).rollback().answer(0, 1).assertPasses();
        slot.put("/other", 100).answer(0, 1).assertPasses();
    }

    @Test
    void theOwnerWritesAndRollsBackOnTopOfARepair() {
        slot.put("/file", 70_000).repair().answer(1).assertPasses();
        slot.put("/later", 5).answer(1, 1).assertPasses();
        slot.rollback().answer(1, 1).assertPasses();
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2, 3})
    void markersWithoutChainFieldsPass(int challenged) {
        slot.put("/a/one", 70_000)
                .put("/b/two", 9)
                .rollback()
                .put("/c", 1)
                .unchain()
                .answer(challenged, 5)
                .assertPasses();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void onlyEmptyFilesAndDirectoriesNeedNoLeaf(boolean chained) {
        slot.put("/gone", 10).put("/a/b/empty", 0).mkdir("/c/d").remove("/gone");

        (chained ? slot : slot.unchain()).answer(1).assertPasses();
    }

    @Test
    void theDeepestPathPasses() {
        slot.put("/d".repeat(Limits.PATH_DEPTH), 100).answer(1).assertPasses();
    }

    @Test
    void aTicketCountsOnlyForItsChallengeAndFromAnAssignedValidator() {
        Challenge unassigned = slot.put("/file", 1).answer(1).challenge();
        Challenge challenge =
                with(unassigned, "/validators", List.of(new Challenge.Validator(new NodeId(STRANGER.id()), "")));
        ValidationTicket ticket = ValidationTicket.issue(challenge, Verdict.PASSED, 5, STRANGER);

        assertThat(ticket.isFor(challenge)).isTrue();
        assertThat(ticket.isFor(unassigned)).isFalse();
        assertThat(ticket.isFor(with(challenge, "/id", "another"))).isFalse();
        assertThat(with(ticket, "/success", false).isFor(challenge)).isFalse();
        assertThat(with(ticket, "/validator_key", "zz").isFor(challenge)).isFalse();
    }
}
