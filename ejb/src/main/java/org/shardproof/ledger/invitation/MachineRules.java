package org.shardproof.ledger.invitation;

import java.net.URI;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.shardproof.client.http.AddressPolicy;
import org.shardproof.client.tls.Certificates;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.books.ProviderRules;
import org.shardproof.core.config.Setting;
import org.shardproof.core.config.Urls;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.invitation.Invitation;
import org.shardproof.core.ledger.node.NodeInfo;
import org.shardproof.core.ledger.node.ProviderInfo;
import org.shardproof.node.NodeContext;

/** What a machine may ask for with an invitation. {@code registered} are all of the ledger's nodes. */
record MachineRules(NodeContext ledger, List<ProviderInfo> registered, ProviderRules providers) {
    private static final int MOST_NODES = 64;

    void checkTerms(Invitation.Terms terms) {
        require(
                terms.blobbers() >= 0
                        && terms.validators() >= 0
                        && Math.max(terms.blobbers(), terms.validators()) <= MOST_NODES
                        && terms.blobbers() + terms.validators() > 0,
                "a machine has at least one node, and up to " + MOST_NODES + " in each role");
        requireMinority(terms.validators(), validators().count());
    }

    /** {@code others} are the other invitations that are live. */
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
        if (added(Role.VALIDATOR, machine) > 0) {
            checkValidators(machine, wallet, others);
        }
    }

    private boolean isTaken(String host, String wallet, List<Invitation> others) {
        Stream<String> ofNodes =
                registered.stream().filter(node -> !isOf(wallet, node)).map(ProviderInfo::url);
        Stream<String> certified = machinesOf(others, claimant -> !claimant.equals(wallet))
                .filter(machine -> !machine.tlsKey().isEmpty())
                .map(Invitation.Machine::url);
        return Stream.of(Stream.of(ledger.url()), ledger.ledger().urls().stream(), ofNodes, certified)
                        .flatMap(urls -> urls)
                        .anyMatch(url -> Certificates.hostOf(URI.create(url)).equals(host))
                || others.stream().anyMatch(other -> other.terms().host().equals(host));
    }

    private void requireAtMost(int most, Role role, Invitation.Machine machine) {
        long asked = added(role, machine);
        require(
                asked <= most && idsOf(role, machine).count() <= MOST_NODES,
                "the token allows " + most + " new " + role.wire() + (most == 1 ? "" : "s") + ", not " + asked);
    }

    /** Nodes that are admitted and staked already cost nothing, so that a machine can move, or add a disk. */
    private long added(Role role, Invitation.Machine machine) {
        return idsOf(role, machine)
                .filter(id -> !providers.isAdmitted(id, role)
                        || registered.stream().noneMatch(node -> node.id().equals(id) && node.totalStake() > 0))
                .count();
    }

    /** The network may have lost validators since the token was made, and the machine may have some from other tokens. */
    private void checkValidators(Invitation.Machine machine, String wallet, List<Invitation> others) {
        Set<NodeId> own = Stream.concat(
                        Stream.concat(Stream.of(machine), machinesOf(others, wallet::equals))
                                .flatMap(claimed -> idsOf(Role.VALIDATOR, claimed)),
                        validators().filter(node -> isOf(wallet, node)).map(ProviderInfo::id))
                .collect(Collectors.toSet());
        requireMinority(
                own.size(),
                validators().filter(node -> !own.contains(node.id())).count());
    }

    /** A machine has fewer validators than all others together, unless it has only one. */
    private static void requireMinority(int own, long others) {
        long most = Math.max(1, others - 1);
        require(
                own <= most,
                "with " + own + " validators, one machine could outvote the network's other " + others
                        + "; --validators can be at most " + most);
    }

    private Stream<ProviderInfo> validators() {
        return registered.stream().filter(node -> providers.canValidate(node.id()));
    }

    private static Stream<NodeId> idsOf(Role role, Invitation.Machine machine) {
        return machine.nodes().stream().filter(node -> node.role() == role).map(Invitation.Node::id);
    }

    private static Stream<Invitation.Machine> machinesOf(List<Invitation> invitations, Predicate<String> claimant) {
        return invitations.stream()
                .flatMap(invitation -> Stream.ofNullable(invitation.use()))
                .filter(use -> claimant.test(use.wallet()))
                .flatMap(use -> Stream.ofNullable(use.machine()));
    }

    private static boolean isOf(String wallet, ProviderInfo node) {
        return node.stakePoolSettings().delegateWallet().equals(wallet);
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
                require(isOf(wallet, known), node.name() + " is another operator's");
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
