package org.shardproof.ledger.invitation;

import static java.util.Objects.requireNonNull;

import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.books.AllocationRules;
import org.shardproof.core.books.Coins;
import org.shardproof.core.books.ProviderRules;
import org.shardproof.core.books.Stakes;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.invitation.Invitation;
import org.shardproof.core.ledger.node.ProviderInfo;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.ledger.chain.BookRepository;
import org.shardproof.ledger.chain.ChainService;
import org.shardproof.ledger.registry.NodeRepository;
import org.shardproof.node.NodeContext;

/**
 * Keeps the invitations. What one grants are ordinary transactions of the operator. They are queued in the database
 * transaction that records them as granted, so neither a crash nor a second server can grant anything twice.
 */
public final class InvitationService {
    /** An invitation is no licence to have the ledger try one address after another. */
    static final int MOST_CHECKS = 20;

    private static final long LONGEST_SECONDS = Duration.ofDays(3650).toSeconds();
    private static final int NOTE_CHARS = 200;

    /** A node takes up to two transactions, and the ledger queues ten of a wallet. */
    private static final int NODES_AT_ONCE = 4;

    private final NodeContext context;
    private final InvitationRepository invitations;
    private final NodeRepository nodes;
    private final BookRepository books;
    private final ChainService chain;

    public InvitationService(
            NodeContext context,
            InvitationRepository invitations,
            NodeRepository nodes,
            BookRepository books,
            ChainService chain) {
        this.context = context;
        this.invitations = invitations;
        this.nodes = nodes;
        this.books = books;
        this.chain = chain;
    }

    /** Sending the same one again changes nothing. */
    public Invitation create(Hash id, Invitation.Terms terms, long seconds) {
        require(id.isWellFormed(), "an invitation's id is a hash");
        require(seconds > 0 && seconds <= LONGEST_SECONDS, "an invitation lasts from a second to 10 years");
        require(terms.note().length() <= NOTE_CHARS, "a note has up to " + NOTE_CHARS + " characters");
        if (terms.isForUser()) {
            require(
                    terms.size() >= AllocationRules.MIN_BYTES && terms.size() <= ProviderRules.MAX_CAPACITY,
                    "a user's room is from 1 MiB to 8 PiB");
            require(terms.seconds() > 0 && terms.seconds() <= LONGEST_SECONDS, "room is paid for up to 10 years");
        } else {
            machineRules().checkTerms(terms);
        }
        return invitations
                .find(id)
                .orElseGet(() -> invitations.add(
                        new Invitation(id, terms, now() + seconds, Invitation.State.OPEN, 0, null),
                        context.clock().millis()));
    }

    public Invitation.Page list() {
        return new Invitation.Page(invitations.all());
    }

    public Invitation revoke(Hash id) {
        Invitation invitation = invitations
                .find(id)
                .orElseThrow(() -> new ShardproofException(ErrorCode.NOT_FOUND, "there is no such invitation"));
        refuseUnless(
                invitation.state() != Invitation.State.USED,
                "it has been used, and revoking takes nothing back"
                        + (invitation.terms().isForUser() ? "" : "; 'shardproof node expel' puts a node out"));
        return invitations.update(invitation.in(Invitation.State.REVOKED));
    }

    /** For a ledger that has gone back in time, and cannot know which have been used or revoked since. */
    public void revokeUnused() {
        invitations.all().stream()
                .filter(invitation -> invitation.isLive(now()))
                .forEach(invitation -> invitations.update(invitation.in(Invitation.State.REVOKED)));
    }

    /** Gives a user's wallet its credits and its room, once. */
    public Invitation fund(String secret, String wallet, Wallet operator) {
        Invitation invitation = open(secret, wallet, true);
        if (invitation.state() == Invitation.State.USED) {
            return invitation;
        }
        FirstAllocation first = FirstAllocation.of(invitation.terms().size(), nodes.providers(books.view()));
        long price = first.price(invitation.terms().seconds());
        // Prices are rounded slot by slot, and a credit more covers that.
        send(List.of(Transaction.Draft.call(new Input.Issue(wallet, price + Coins.CREDIT), 0)), operator);
        invitations.grantOf(wallet).addRoom(invitation.terms().size());
        return invitations.update(invitation
                .usedAs(new Invitation.Use(wallet, first.layout(), null, List.of()))
                .in(Invitation.State.USED));
    }

    /** Whether the machine still has to claim it. It has not if it is running the same join again, and has been let in. */
    public boolean mayClaim(String secret, String wallet, Invitation.Machine machine) {
        Invitation invitation = open(secret, wallet, false);
        if (invitation.state() == Invitation.State.JOINING || invitation.state() == Invitation.State.USED) {
            Invitation.Machine joined = machineOf(invitation);
            refuseUnless(
                    joined.url().equals(machine.url()) && joined.nodes().containsAll(machine.nodes()),
                    "the token has been used, for another address or other nodes; ask the operator for a new one");
            return false;
        }
        List<Invitation> others = invitations.all().stream()
                .filter(other -> !other.id().equals(invitation.id()) && other.isLive(now()))
                .toList();
        machineRules().check(invitation.terms(), machine, wallet, others);
        return true;
    }

    /** From now on the invitation is that wallet's alone. It may still correct its address and its nodes. */
    public void claim(String secret, String wallet, Invitation.Machine machine) {
        if (mayClaim(secret, wallet, machine)) {
            invitations.update(open(secret, wallet, false)
                    .usedAs(new Invitation.Use(wallet, null, machine, List.of()))
                    .in(Invitation.State.CLAIMED));
        }
    }

    /** Before each connection that the ledger makes for an invitation. */
    public void countCheck(String secret, String wallet) {
        Invitation invitation = open(secret, wallet, false);
        ShardproofException.require(
                invitation.checks() < MOST_CHECKS,
                ErrorCode.LIMIT_EXCEEDED,
                "the ledger has tried " + MOST_CHECKS
                        + " times to reach a machine for this token; ask the operator for a new one");
        invitations.update(invitation.checkedOnceMore());
    }

    /** The machine that has claimed the invitation, if the ledger has yet to reach its server. */
    public Optional<Invitation.Machine> unreached(String secret, String wallet) {
        Invitation invitation = open(secret, wallet, false);
        Invitation.Machine machine = machineOf(invitation);
        return Optional.of(machine).filter(any -> invitation.state() == Invitation.State.CLAIMED);
    }

    /** The ledger has reached that machine. Its operator gets a credit, without which it could not change its nodes' settings. */
    public void reached(String secret, String wallet, Invitation.Machine machine, Wallet operator) {
        if (unreached(secret, wallet).equals(Optional.of(machine))) {
            send(List.of(Transaction.Draft.call(new Input.Issue(wallet, Coins.CREDIT), 0)), operator);
            invitations.update(open(secret, wallet, false).in(Invitation.State.JOINING));
        }
    }

    /** Queues what the machine's nodes need next: admission, and once they have registered, a stake. */
    public Invitation advance(String secret, String wallet, Wallet operator) {
        Invitation invitation = open(secret, wallet, false);
        Replies.Account account = chain.account(operator.id(), now());
        if (invitation.state() != Invitation.State.JOINING || account.nextNonce() > account.nonce() + 1) {
            return invitation;
        }
        Invitation.Machine machine = machineOf(invitation);
        ProviderRules providers = new ProviderRules(books.view());
        List<NodeId> staked = new ArrayList<>(requireNonNull(invitation.use()).staked());
        List<Transaction.Draft> drafts = new ArrayList<>();
        boolean waits = false;
        for (Invitation.Node node : machine.nodes()) {
            Optional<ProviderInfo> known = nodes.provider(node.id(), books.view());
            if (drafts.size() >= 2 * NODES_AT_ONCE) {
                break;
            } else if (!providers.isAdmittedOrExpelled(node.id())) {
                drafts.add(Transaction.Draft.call(new Input.AdmitNode(node.id(), node.role()), 0));
            } else if (known.isEmpty()) {
                waits = true;
            } else if (known.get().totalStake() == 0 && known.get().admitted() && !staked.contains(node.id())) {
                long stake = Stakes.forPartner(known.get());
                drafts.add(Transaction.Draft.call(new Input.Issue(operator.id(), stake), 0));
                drafts.add(Transaction.Draft.call(
                        new Input.StakePoolLock(node.role().providerType(), node.id()), stake));
                staked.add(node.id());
            }
        }
        send(drafts, operator);
        return invitations.update(invitation
                .usedAs(new Invitation.Use(wallet, null, machine, staked))
                .in(waits || !drafts.isEmpty() ? Invitation.State.JOINING : Invitation.State.USED));
    }

    /** The address of a node whose server may renew its certificate. One that is expelled may while it still holds slots. */
    public URI addressToRenew(NodeId id) {
        return nodes.provider(id, books.view())
                .filter(node -> node.admitted() || node.allocated() > 0)
                .map(node -> URI.create(node.url()))
                .orElseThrow(() -> new ShardproofException(
                        ErrorCode.NOT_ADMITTED, "only a node that is admitted and registered can renew a certificate"));
    }

    private Invitation open(String secret, String wallet, boolean forUser) {
        Invitation invitation = invitations
                .find(Invitation.idOf(secret))
                .orElseThrow(() -> new ShardproofException(
                        ErrorCode.NOT_FOUND, "it knows no such token; ask the operator for a new one"));
        Invitation.Use use = invitation.use();
        refuseUnless(
                invitation.terms().isForUser() == forUser,
                forUser ? "the token is for a machine, not a user" : "the token is for a user, not a machine");
        refuseUnless(
                invitation.state() != Invitation.State.REVOKED,
                "the token was revoked, by the operator or by a restore of the ledger; ask the operator for a new one");
        refuseUnless(
                use == null || use.wallet().equals(wallet),
                "the token has been used by another home, and works only once; ask the operator for a new one");
        refuseUnless(
                !invitation.hasExpired(now()),
                "the token expired at " + Instant.ofEpochSecond(invitation.expires())
                        + "; ask the operator for a new one");
        return invitation;
    }

    private static Invitation.Machine machineOf(Invitation invitation) {
        return Optional.ofNullable(invitation.use())
                .map(Invitation.Use::machine)
                .orElseThrow(
                        () -> new ShardproofException(ErrorCode.INVALID_OPERATION, "no machine has claimed the token"));
    }

    private void send(List<Transaction.Draft> drafts, Wallet operator) {
        for (Transaction.Draft draft : drafts) {
            String salt = HexFormat.of().toHexDigits(context.random().nextLong());
            long nonce = chain.account(operator.id(), now()).nextNonce();
            try {
                Transaction transaction = draft.signedBy(operator, context.id().hex(), nonce, now(), salt);
                chain.accept(transaction);
                if (transaction.input() instanceof Input.Issue issue) {
                    invitations.grantOf(issue.to()).addByToken(issue.amount());
                }
            } catch (ShardproofException e) {
                // The operator's queue is full until the next round.
                throw e.code() == ErrorCode.INVALID_NONCE
                        ? new ShardproofException(ErrorCode.TOO_MANY_REQUESTS, "it is busy; try again", e)
                        : e;
            }
        }
    }

    private MachineRules machineRules() {
        return new MachineRules(context, nodes.providers(books.view()), new ProviderRules(books.view()));
    }

    private long now() {
        return context.clock().instant().getEpochSecond();
    }

    private static void require(boolean condition, String rule) {
        ShardproofException.require(condition, ErrorCode.INVALID_PARAMETERS, rule);
    }

    private static void refuseUnless(boolean condition, String reason) {
        ShardproofException.require(condition, ErrorCode.INVALID_OPERATION, reason);
    }
}
