package org.shardproof.network.access;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.testing.Refusals.assertRefused;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.shardproof.client.AllocationOption;
import org.shardproof.client.Sharing;
import org.shardproof.client.Storage;
import org.shardproof.client.http.Transport;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.objects.Share;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.network.fixture.Owner;
import org.shardproof.network.fixture.StorageFixture;
import org.shardproof.network.fixture.TestNode;
import org.shardproof.simulation.disk.Disk;

/** Shares at the first moment after the ledger is back from an older backup, before any blobber has told it so. */
class RevocationsTest extends StorageFixture {
    private static final Wallet HOLDER = Wallet.generate(new Random(5));

    private String ticket;
    private List<TestNode> holders;
    private Disk.Image backup;

    @Override
    protected Owner newOwner() {
        return net.newOwner(new Layout(2, 2), AllocationOption.PLAIN);
    }

    @BeforeEach
    void share() throws IOException {
        stored("shared/old", 10);
        ticket = share("/shared");
        holders = owner.allocation().blobberDetails().stream()
                .map(slot -> net.node(slot.name()))
                .toList();
        backup = net.ledgerNode().snapshot();
    }

    @Test
    void aRevocationHoldsThoughOneBlobberMissedItAndAnotherLies() {
        Replies.SharePage inForce = owner.ledger.signedShares(owner.id(), Hash.NONE, "");
        holders.get(0).crash();
        storage.sharing().revoke("/shared", Sharing.ANYONE);
        showShares(holders.get(1), inForce);
        holders.subList(2, 4).forEach(TestNode::crash);
        net.ledgerNode().restore(backup);
        holders.get(0).reboot();

        assertRefused(
                ErrorCode.UNAVAILABLE,
                "cannot be sure of the allocation's shares",
                () -> opened(ticket).list("/"));
        holders.get(2).reboot();
        assertRefused(
                ErrorCode.INVALID_AUTHTICKET, "revoked", () -> opened(ticket).list("/"));
        assertRefused(
                ErrorCode.INVALID_AUTHTICKET,
                "revoked",
                () -> net.clients(HOLDER)
                        .blobber(owner.allocation(), owner.slot(0))
                        .list(new RemotePath("/shared"), 0, 10, ticket));
    }

    @Test
    void aLaterShareComesBackAndNoBlobberCanRevokeOne() {
        String later = share("/shared/old");
        showShares(
                holders.get(0),
                new Replies.SharePage(owner.ledger.signedShares(owner.id(), Hash.NONE, "").shares().stream()
                        .map(share -> share.asRevoked().signedBy(holders.get(0).wallet()))
                        .toList()));
        holders.get(1).crash();
        net.ledgerNode().restore(backup);

        assertThat(opened(later).stat("/").size()).isEqualTo(10);
        assertThat(storage.sharing().list()).extracting(Sharing.Active::path).containsExactly("/shared", "/shared/old");
    }

    @Test
    void revokingAlsoEndsATicketThatTheLedgerHasLost() {
        net.advance(Duration.ofSeconds(2));
        String later = share("/shared");
        holders.get(0).crash();
        net.ledgerNode().restore(backup);

        storage.sharing().revoke("/shared", Sharing.ANYONE);

        holders.get(0).reboot();
        assertThat(owner.ledger.signedShares(owner.id(), Hash.NONE, "").shares())
                .hasSize(2)
                .allMatch(Share::revoked);
        assertRefused(
                ErrorCode.INVALID_AUTHTICKET, "revoked", () -> opened(later).list("/"));
    }

    @Test
    void aHolderIsNeverGivenTheOlderVersionOfAVolume() throws IOException {
        use(net.newOwner());
        stored("shared/old", 10);
        Storage shared = opened(share("/shared"));
        backup = net.ledgerNode().snapshot();
        stored("shared/new", 10);
        share("/shared/new");
        net.nodes(Role.BLOBBER).forEach(node -> node.worker("stocktake").pause());
        net.ledgerNode().restore(backup);

        assertRefused(ErrorCode.CONFLICT, "restored from a backup", () -> shared.list("/"));
        assertThat(storage.sharing().list()).hasSize(2);

        net.nodes(Role.BLOBBER).forEach(node -> node.worker("stocktake").resume());
        net.await("the later version", () -> !storage.isRestoring());
        assertThat(shared.list("/")).hasSize(2);
    }

    @Test
    void aRevocationOutlivesTheBlobbersThatHeardIt() {
        storage.sharing().revoke("/shared", Sharing.ANYONE);
        // Only the rebuild is left to fetch it.
        net.nodes(Role.BLOBBER).forEach(node -> node.worker("allocations").pause());
        net.ledger.execute(new Input.DrainNode(holders.get(0).id(), true));
        owner.awaitRepair(0);

        assertThat(owner.clients
                        .blobber(owner.allocation(), owner.slot(0))
                        .shareCopies("")
                        .shares())
                .singleElement()
                .matches(share -> share.revoked() && net.ledgerKey.signed(share));
    }

    @Test
    void aRevocationThatTooFewBlobbersHearSaysSoAndReachesThemLater() {
        holders.subList(0, 2).forEach(TestNode::crash);

        assertRefused(
                ErrorCode.UNAVAILABLE,
                "is revoked, but only 2 blobbers",
                () -> storage.sharing().revoke("/shared", Sharing.ANYONE));

        holders.subList(0, 2).forEach(TestNode::reboot);
        net.advance(Duration.ofSeconds(20));
        assertThat(owner.clients
                        .blobber(owner.allocation(), owner.slot(0))
                        .shareCopies("")
                        .shares())
                .singleElement()
                .matches(Share::revoked);
    }

    @Test
    void sharingAgainAtOnceRevivesNoTicket() {
        Share revoked = owner.ledger.shares(owner.id()).get(0).share();
        storage.sharing().revoke("/shared", Sharing.ANYONE);

        assertRefused(ErrorCode.CONFLICT, "has been revoked", () -> owner.ledger.execute(new Input.AddShare(revoked)));
        assertThat(opened(share("/shared")).list("/")).hasSize(1);
        assertRefused(
                ErrorCode.INVALID_AUTHTICKET, "revoked", () -> opened(ticket).list("/"));
    }

    private String share(String remote) {
        return storage.sharing().share(remote, Sharing.ANYONE, null);
    }

    private Storage opened(String shown) {
        return net.sdk(HOLDER).openShared(shown);
    }

    private static void showShares(TestNode liar, Replies.SharePage page) {
        liar.intercept(routes -> call ->
                calls(call, "evidence/shares") ? new Transport.Reply(200, Json.bytes(page)) : routes.send(call));
    }
}
