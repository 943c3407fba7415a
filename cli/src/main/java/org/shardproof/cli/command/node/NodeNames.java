package org.shardproof.cli.command.node;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.node.NodeInfo;
import org.shardproof.core.ledger.node.ProviderInfo;
import org.shardproof.core.ledger.node.WaitingNodes;
import org.shardproof.core.ledger.transaction.Input;

/** Finds the nodes that an operator means by a name or an id. */
final class NodeNames {
    private NodeNames() {}

    /** A registered node comes first, since no other can take its name. An id with a role needs no look-up. */
    static Input.AdmitNode toAdmit(
            String typed,
            @Nullable Role role,
            Supplier<List<ProviderInfo>> registered,
            Supplier<WaitingNodes> waiting) {
        String name = typed.strip();
        NodeId id = new NodeId(name.toLowerCase(Locale.ROOT));
        boolean isId = Hashes.isHash(id.hex());
        if (isId && role != null) {
            return new Input.AdmitNode(id, role);
        }
        Optional<ProviderInfo> known = registered.get().stream()
                .filter(node -> isNamed(name, node.name(), node.id()))
                .findFirst();
        // Its key may have been stolen, and the operator may mean the machine that has replaced it.
        ShardproofException.require(
                isId
                        || known.filter(ProviderInfo::expelled).isEmpty()
                        || waiting.get().nodes().stream()
                                .noneMatch(node -> node.name().equals(name)),
                ErrorCode.INVALID_OPERATION,
                "'" + name
                        + "' is a node that was expelled or removed, and another key asks to join under that name; give the"
                        + " old node's id to let it back, or have the new one join under another name");
        WaitingNodes.Node found = known.map(
                        node -> new WaitingNodes.Node(node.id(), node.name(), node.role(), node.url()))
                .orElseGet(
                        () -> isId ? withId(id, waiting.get()) : waiting.get().named(name));
        ShardproofException.require(
                role == null || role == found.role(),
                ErrorCode.INVALID_PARAMETERS,
                name + " is a " + found.role().wire() + "; leave out --role");
        return new Input.AdmitNode(found.id(), found.role());
    }

    /** One node, or else the blobbers of the machine that joined under that name. */
    static List<NodeInfo> toDrain(String typed, List<NodeInfo> known) {
        String name = typed.strip();
        Pattern ofMachine = Pattern.compile(Pattern.quote(name) + "-blobber-\\d+");
        List<NodeInfo> found = known.stream()
                .filter(node -> isNamed(name, node.name(), node.id()))
                .findFirst()
                .map(List::of)
                .orElseGet(() -> known.stream()
                        .filter(node -> node.role() == Role.BLOBBER
                                && ofMachine.matcher(node.name()).matches())
                        .toList());
        ShardproofException.require(
                !found.isEmpty(),
                ErrorCode.NOT_FOUND,
                "there is no blobber, and no machine with blobbers, named '" + name
                        + "'; 'shardproof status' lists the nodes");
        return found;
    }

    private static boolean isNamed(String typed, String name, NodeId id) {
        return name.equals(typed) || id.hex().equalsIgnoreCase(typed);
    }

    private static WaitingNodes.Node withId(NodeId id, WaitingNodes waiting) {
        return waiting.nodes().stream()
                .filter(node -> node.id().equals(id))
                .findFirst()
                .orElseThrow(() -> new ShardproofException(
                        ErrorCode.NOT_FOUND, "no node with that id is waiting; add --role to admit it in advance"));
    }
}
