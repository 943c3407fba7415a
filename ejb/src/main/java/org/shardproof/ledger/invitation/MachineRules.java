package org.shardproof.ledger.invitation;

import java.net.URI;
import java.util.List;
import java.util.stream.Stream;
import org.shardproof.client.http.AddressPolicy;
import org.shardproof.client.tls.Certificates;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.books.ProviderRules;
import org.shardproof.core.config.Setting;
import org.shardproof.core.config.Urls;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.invitation.Invitation;
import org.shardproof.core.ledger.node.NodeInfo;
import org.shardproof.core.ledger.node.ProviderInfo;
import org.shardproof.node.NodeContext;

/** What a machine may ask for with an invitation. {@code registered} are all of the ledger's nodes. */
record MachineRules(NodeContext ledger, List<ProviderInfo> registered, ProviderRules providers) {
    private static final int MOST_NODES = 64;

    /** So that the machine has fewer validators than all others together, unless it has only one. */
    void checkTerms(Invitation.Terms terms) {
        require(
                terms.blobbers() >= 0
                        && terms.validators() >= 0
                        && Math.max(terms.blobbers(), terms.validators()) <= MOST_NODES
                        && terms.blobbers() + terms.validators() > 0,
                "a machine has at least one node, and up to " + MOST_NODES + " in each role");
        long others = registered.stream()
                .filter(node -> node.role() == Role.VALIDATOR && providers.canValidate(node.id()))
                .count();
        require(
                terms.validators() <= Math.max(1, others - 1),
                "with " + terms.validators() + " validators, one machine could outvote the network's " + others
                        + "; allow it at most " + Math.max(1, others - 1));
    }

    /** {@code others} are the other invitations. */
    void check(Invitation.Terms terms, Invitation.Machine machine, String wallet, List<Invitation> others) {
        URI url = Urls.parse("the machine's address", machine.url());
        require(
                machine.url().equals(url.getScheme() + "://" + url.getRawAuthority()),
                "the machine's address is a host and a port, with no path");
        new AddressPolicy(URI.create(ledger.url()), ledger.settings().get(Setting.PRIVATE_ADDRESSES) > 0).check(url);
        String host = Certificates.hostOf(url);
        if (terms.host().isEmpty()) {
            require(
                    !"https".equals(url.getScheme()) || !isTaken(host, wallet, others),
                    host + " is another machine's name in this network; if it is yours, ask the operator for a token"
                            + " that was made with --host " + host);
        } else {
            require(host.equals(terms.host()), "the token is for " + terms.host() + ", not " + host);
        }
        require(!machine.nodes().isEmpty(), "the machine has no node");
        requireAtMost(terms.blobbers(), Role.BLOBBER, machine);
        requireAtMost(terms.validators(), Role.VALIDATOR, machine);
        requireAtMost(0, Role.LEDGER, machine);
        machine.nodes().forEach(node -> checkNode(node, wallet));
    }

    private boolean isTaken(String host, String wallet, List<Invitation> others) {
        Stream<String> ofNodes = registered.stream()
                .filter(node -> !node.stakePoolSettings().delegateWallet().equals(wallet))
                .map(ProviderInfo::url);
        long now = ledger.clock().instant().getEpochSecond();
        return Stream.of(Stream.of(ledger.url()), ledger.ledger().urls().stream(), ofNodes)
                        .flatMap(urls -> urls)
                        .anyMatch(url -> Certificates.hostOf(URI.create(url)).equals(host))
                || others.stream()
                        .filter(other -> other.state() != Invitation.State.REVOKED
                                && other.state() != Invitation.State.USED
                                && !other.hasExpired(now))
                        .anyMatch(other -> other.terms().host().equals(host));
    }

    /** Nodes that are admitted already cost nothing, so that a machine can move, or add a disk. */
    private void requireAtMost(int most, Role role, Invitation.Machine machine) {
        List<Invitation.Node> nodes =
                machine.nodes().stream().filter(node -> node.role() == role).toList();
        long asked = nodes.stream()
                .filter(node -> !providers.isAdmitted(node.id(), role))
                .count();
        require(
                asked <= most && nodes.size() <= MOST_NODES,
                "the token allows " + most + " new " + role.wire() + (most == 1 ? "" : "s") + ", not " + asked);
    }

    private void checkNode(Invitation.Node node, String wallet) {
        require(
                Hashes.isHash(node.id().hex())
                        && NodeInfo.NAME.matcher(node.name()).matches(),
                "a node's id or name is malformed");
        require(
                providers.isAdmitted(node.id(), node.role()) || !providers.isAdmittedOrExpelled(node.id()),
                node.name() + " has been expelled, and only the operator's 'shardproof node admit' lets it back");
        for (ProviderInfo known : registered) {
            if (known.id().equals(node.id())) {
                require(
                        known.stakePoolSettings().delegateWallet().equals(wallet),
                        node.name() + " is another operator's");
            } else {
                require(
                        !known.name().equals(node.name()),
                        "the network has a node named " + node.name() + "; choose another --name");
            }
        }
    }

    private static void require(boolean condition, String otherwise) {
        ShardproofException.require(condition, ErrorCode.INVALID_PARAMETERS, otherwise);
    }
}
