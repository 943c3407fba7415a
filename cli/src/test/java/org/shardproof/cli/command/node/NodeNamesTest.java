package org.shardproof.cli.command.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.node.NodeInfo;
import org.shardproof.core.ledger.node.ProviderInfo;
import org.shardproof.core.ledger.node.WaitingNodes;
import org.shardproof.core.ledger.transaction.Input;

class NodeNamesTest {
    private static final List<ProviderInfo> REGISTERED = Stream.of(
                    "a-blobber-1",
                    "a-blobber-10",
                    "a-validator-1",
                    "a-b-blobber-1",
                    "ab-blobber-1",
                    "old-blobber-1",
                    "old-blobber-2")
            .map(NodeNamesTest::registered)
            .toList();
    private static final WaitingNodes WAITING = new WaitingNodes(
            List.of(
                    new WaitingNodes.Node(idOf("new"), "c-validator-1", Role.VALIDATOR, ""),
                    new WaitingNodes.Node(idOf("impostor"), "a-blobber-1", Role.BLOBBER, ""),
                    new WaitingNodes.Node(idOf("successor"), "old-blobber-1", Role.BLOBBER, "")),
            false);

    private static NodeId idOf(String name) {
        return new NodeId(Hashes.sha3(name).hex());
    }

    private static ProviderInfo registered(String name) {
        return Json.parse(
                """
                {"id": "%s", "name": "%s", "role": "%s", "admitted": %s, "terms": {}, "stake_pool_settings": {}, "stats": {}}""".formatted(
                        idOf(name), name, name.contains("blobber") ? "blobber" : "validator", !name.startsWith("old")),
                ProviderInfo.class);
    }

    private static Input.AdmitNode toAdmit(String typed, @Nullable Role role) {
        return NodeNames.toAdmit(typed, role, () -> REGISTERED, () -> WAITING);
    }

    @Test
    void aMachinesNameStandsForItsOwnBlobbersOnly() {
        List<NodeInfo> known = REGISTERED.stream()
                .map(node -> new NodeInfo(
                        node.id(), node.name(), node.role(), "", NodeInfo.State.ONLINE, true, false, 0, 0, 0, 0, 0))
                .toList();

        assertThat(NodeNames.toDrain(" a ", known)).map(NodeInfo::name).containsExactly("a-blobber-1", "a-blobber-10");
        assertThat(NodeNames.toDrain("a-blobber-1", known)).hasSize(1);
        assertThatThrownBy(() -> NodeNames.toDrain("a.", known)).hasMessageContaining("no machine with blobbers");
    }

    @Test
    void aNodeIsAdmittedInTheRoleThatItAsksFor() {
        Input.AdmitNode expected = new Input.AdmitNode(idOf("new"), Role.VALIDATOR);

        assertThat(toAdmit("c-validator-1", null)).isEqualTo(expected);
        assertThat(toAdmit(idOf("new").hex().toUpperCase(Locale.ROOT), null)).isEqualTo(expected);
        assertThatThrownBy(() -> toAdmit("c-validator-1", Role.BLOBBER)).hasMessageContaining("is a validator");
    }

    @Test
    void aRegisteredNameIsNeverAnImpostors() {
        assertThat(toAdmit("a-blobber-1", null).id()).isEqualTo(idOf("a-blobber-1"));
    }

    @Test
    void anExpelledNodeIsNotLetBackInPlaceOfOneThatWaitsUnderItsName() {
        assertThatThrownBy(() -> toAdmit("old-blobber-1", null)).hasMessageContaining("another key asks");
        assertThat(toAdmit(idOf("old-blobber-1").hex(), null).id()).isEqualTo(idOf("old-blobber-1"));
        assertThat(toAdmit("old-blobber-2", null).id()).isEqualTo(idOf("old-blobber-2"));
    }

    @Test
    void anUnknownIdNeedsItsRole() {
        assertThat(toAdmit(idOf("later").hex(), Role.BLOBBER).id()).isEqualTo(idOf("later"));
        assertThatThrownBy(() -> toAdmit(idOf("later").hex(), null)).hasMessageContaining("add --role");
    }
}
