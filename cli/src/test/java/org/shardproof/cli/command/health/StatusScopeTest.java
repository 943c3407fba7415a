package org.shardproof.cli.command.health;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.shardproof.core.ledger.reply.Alert;
import org.shardproof.core.ledger.reply.Overview;
import org.shardproof.core.ledger.reply.Replies;

/** Some other tenant's allocation has expired. */
class StatusScopeTest {
    private static final Alert OF_A_TENANT = new Alert(Alert.Kind.NO_TARGET, "theirs", "");
    private static final Map<String, Replies.Status> BY_OWNER = Map.of(
            "", status(9, Overview.Verdict.State.AT_RISK, List.of(OF_A_TENANT)),
            "owner", status(2, Overview.Verdict.State.SAFE, List.of()),
            "newcomer", status(0, Overview.Verdict.State.EMPTY, List.of()));

    private static Replies.Status status(long files, Overview.Verdict.State state, List<Alert> alerts) {
        Overview.Safety safety =
                new Overview.Safety(new Overview.Verdict(state, ""), List.of(), List.of(), 0, false, 0);
        return new Replies.Status(
                1,
                files,
                0,
                0,
                0,
                safety,
                0,
                new Replies.ChallengeCounts(0, 0, 0),
                List.of(),
                List.of(),
                List.of(),
                alerts);
    }

    private static Replies.Status shownTo(String ownerId, boolean operator) {
        return StatusScope.choose(BY_OWNER::get, Optional.of(ownerId), operator);
    }

    @Test
    void aWalletIsToldOfItsOwnFilesOnly() {
        assertThat(shownTo("owner", false)).isEqualTo(BY_OWNER.get("owner"));
        assertThat(shownTo("newcomer", false)).isEqualTo(BY_OWNER.get("newcomer"));
    }

    @Test
    void theOperatorGetsItsOwnVerdictAndEverybodysAlerts() {
        assertThat(shownTo("owner", true)).isEqualTo(status(2, Overview.Verdict.State.SAFE, List.of(OF_A_TENANT)));
    }

    @Test
    void anOperatorWithoutFilesAndAHomeWithoutAWalletSeeTheWholeNetwork() {
        assertThat(shownTo("newcomer", true)).isEqualTo(BY_OWNER.get(""));
        assertThat(StatusScope.choose(BY_OWNER::get, Optional.empty(), false)).isEqualTo(BY_OWNER.get(""));
    }
}
