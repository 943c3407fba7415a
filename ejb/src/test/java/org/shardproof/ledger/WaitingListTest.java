package org.shardproof.ledger;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.node.Refusals.assertRefused;

import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.node.WaitingNodes;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.ledger.registry.WaitingList;

class WaitingListTest {
    private static final String URL = "https://a.invalid/nodes/a";

    private SteppedLedger net;

    @BeforeEach
    void open(@TempDir Path directory) {
        net = new SteppedLedger(directory, 1, 1000);
    }

    @AfterEach
    void close() {
        net.close();
    }

    private NodeId ask(Wallet node, String name) {
        assertRefused(ErrorCode.NOT_ADMITTED, () -> net.submit(node, net.blobber(name, URL)));
        return new NodeId(node.id());
    }

    private NodeId ask(String name) {
        return ask(Wallet.generate(net.random), name);
    }

    private WaitingNodes waiting() {
        return net.ledger.overview().waiting();
    }

    @Test
    void aNodeIsListedUntilItIsAdmittedInItsRoleOrStopsAsking() {
        NodeId id = ask("a");
        ask("b");
        net.call(net.operator, new Input.AdmitNode(id, Role.VALIDATOR));
        assertThat(waiting().named("a")).isEqualTo(new WaitingNodes.Node(id, "a", Role.BLOBBER, URL));

        net.call(net.operator, new Input.AdmitNode(id, Role.BLOBBER));
        assertThat(waiting().nodes()).map(WaitingNodes.Node::name).containsExactly("b");

        net.clock.advance(WaitingList.KEPT.plusSeconds(1));
        assertRefused(ErrorCode.NOT_FOUND, () -> waiting().named("b"));
    }

    @Test
    void whatCouldNotBeRegisteredIsNotListed() {
        for (Input asked : new Input[] {net.blobber("<b>\u001b[2J", URL), net.blobber("a", URL + "a".repeat(512))}) {
            assertRefused(ErrorCode.INVALID_PARAMETERS, () -> net.submit(Wallet.generate(net.random), asked));
        }

        assertThat(waiting().nodes()).isEmpty();
    }

    @Test
    void aNameThatTwoKeysAskUnderNamesNeither() {
        ask("a");
        ask("a");

        assertRefused(ErrorCode.INVALID_OPERATION, () -> waiting().named("a"));
    }

    @Test
    void aCrowdNeitherPushesANodeOutNorHidesTheNamesRightfulUser() {
        Wallet first = Wallet.generate(net.random);
        ask(first, "a");
        for (int i = 0; i < WaitingList.LIMIT; i++) {
            ask("crowd-" + i);
        }

        assertThat(waiting().nodes())
                .hasSize(WaitingList.LIMIT)
                .anyMatch(node -> node.name().equals("a"));
        assertRefused(ErrorCode.LIMIT_EXCEEDED, () -> waiting().named("crowd-0"));

        net.clock.advance(WaitingList.KEPT.plusSeconds(1));
        assertThat(ask(first, "a")).isEqualTo(waiting().named("a").id());
    }
}
