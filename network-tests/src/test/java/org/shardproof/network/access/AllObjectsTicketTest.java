package org.shardproof.network.access;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.testing.Refusals.assertRefused;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.shardproof.client.node.BlobberClient;
import org.shardproof.client.node.NodeClients;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.crypto.Scheme;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.allocation.Redaction;
import org.shardproof.core.ledger.objects.MinClient;
import org.shardproof.core.ledger.objects.ObjectChange;
import org.shardproof.core.ledger.objects.Share;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.marker.AuthTicket;
import org.shardproof.core.marker.ReadMarker;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.network.fixture.MarkedFixture;

/** The ticket that the holder of a volume's share shows to nodes. */
class AllObjectsTicketTest extends MarkedFixture {
    private static final RemotePath LABEL = new RemotePath("/nothing/is/here");
    private static final RemotePath PACK = new RemotePath("/a/b/pack");

    private NodeClients holder;

    @BeforeEach
    void storeAPack() throws IOException {
        holder = net.clients(net.newWallet(Scheme.ED25519));
        stored("a/b/pack", 1000);
    }

    private long now() {
        return owner.clients.clock().instant().getEpochSecond();
    }

    private BlobberClient blobber(NodeClients caller, int slot) {
        return caller.blobber(owner.allocation(), owner.slot(slot));
    }

    /** Only the blobber in slot 0 is told. */
    private String share(long expiration) {
        AuthTicket ticket =
                AuthTicket.issueForAllObjects(owner.id(), LABEL, holder.wallet().id(), expiration, now(), owner.wallet);
        owner.ledger.execute(new Input.AddShare(Share.of(ticket, 0)));
        blobber(owner.clients, 0).share(ticket, 0);
        return ticket.encoded();
    }

    private byte[] download(NodeClients caller, int slot, Hash validationRoot, String ticket) {
        return blobber(caller, slot)
                .download(new BlobberClient.Blocks(PACK, validationRoot, 0, 1), ticket, "", Duration.ofSeconds(30))
                .data();
    }

    private void assertOpensNothing(NodeClients caller, String ticket, String why) {
        Stream.<Runnable>of(
                        () -> caller.ledger().allocation(owner.id(), ticket),
                        () -> caller.ledger().objects(owner.id(), PACK.parent(), "", ticket),
                        () -> caller.ledger().sharedObject(owner.id(), AuthTicket.parse(ticket)),
                        () -> blobber(caller, 0).meta(PACK, ticket),
                        () -> blobber(caller, 0).latestReadMarker(ticket),
                        () -> download(caller, 0, Hash.NONE, ticket),
                        () -> download(caller, 1, Hash.NONE, ticket))
                .forEach(read -> assertRefused(ErrorCode.INVALID_AUTHTICKET, why, read::run));
    }

    @Test
    void itsHolderIsShownWhatTheOwnerIs() {
        mark(MinClient.THIS_LEVEL);
        String ticket = share(0);

        assertThat(holder.ledger().allocation(owner.id()).version().signature()).isEqualTo(Redaction.WITHHELD.hex());
        assertThat(holder.ledger().allocation(owner.id(), ticket).version())
                .isEqualTo(owner.allocation().version());
        for (RemotePath directory : List.of(RemotePath.ROOT, PACK.parent(), LABEL)) {
            assertThat(holder.ledger().objects(owner.id(), directory, "", ticket))
                    .isEqualTo(owner.ledger.objects(owner.id(), directory, "", ""));
        }
        byte[] shard = download(owner.clients, 1, Hash.NONE, "");
        assertThat(download(holder, 1, Hash.NONE, ticket)).isEqualTo(shard);
        assertThat(owner.ledger.shares(owner.id()))
                .extracting(shared -> shared.share().pathHash())
                .containsExactly(LABEL.lookupHash(owner.id()));
        assertOpensNothing(net.clients(Wallet.generate(new Random(6))), ticket, "another wallet");

        Hash root = owner.record(PACK.text()).roots(1).validationRoot();
        commit(new ObjectChange.Remove(PACK, false));

        assertThat(download(holder, 1, root, ticket)).isEqualTo(shard);
        assertRefused(ErrorCode.NOT_FOUND, "no such file", () -> download(holder, 1, Hash.NONE, ticket));
    }

    @Test
    void itsHolderCanPayForReads() {
        mark(MinClient.THIS_LEVEL);
        String ticket = share(0);
        NodeId blobberId = owner.slot(0).blobberId();
        holder.ledger().execute(new Input.ReadPoolLock(""), 10_000);

        blobber(holder, 0)
                .redeem(
                        ReadMarker.buying(owner.id(), blobberId, owner.wallet.id(), 0, 3, now(), holder.wallet()),
                        ticket,
                        "paid");

        assertThat(blobber(holder, 0).latestReadMarker(ticket).latestRm().counter())
                .isEqualTo(3);
        net.await(
                "the marker to be redeemed",
                () -> owner.ledger.readCounter(
                                owner.id(), blobberId, holder.wallet().id())
                        == 3);
    }

    @Test
    void itEndsWhenItsLabelIsRevokedOrItExpires() {
        mark(MinClient.THIS_LEVEL);
        String revoked = share(0);
        String holderId = holder.wallet().id();

        owner.ledger.execute(new Input.RevokeShare(owner.id(), LABEL.lookupHash(owner.id()), holderId));
        assertThat(blobber(owner.clients, 0).revoke(LABEL, holderId).status()).isEqualTo(204);
        String expiring = share(now() + 60);

        assertOpensNothing(holder, revoked, "revoked");
        assertThat(download(holder, 0, Hash.NONE, expiring)).isNotEmpty();
        net.skip(Duration.ofSeconds(60));
        assertOpensNothing(holder, expiring, "expired");
        assertThat(owner.ledger.shares(owner.id())).isEmpty();
        assertOpensNothing(
                holder,
                AuthTicket.issueForAllObjects(owner.id(), LABEL, "", 0, now(), owner.wallet)
                        .encoded(),
                "not registered");
    }

    @Test
    void aTicketForAPathEndsWithTheMark() {
        String ticket = storage.sharing().share("/a", holder.wallet().id(), null);
        assertThat(download(holder, 0, Hash.NONE, ticket)).isNotEmpty();
        assertThat(holder.ledger().allocation(owner.id(), ticket).version().signature())
                .isEqualTo(Redaction.WITHHELD.hex());

        mark(MinClient.THIS_LEVEL);
        net.advance(Duration.ofSeconds(6));

        assertOpensNothing(holder, ticket, "ask the owner for a new ticket");
        assertThat(owner.ledger.shares(owner.id())).isEmpty();
        owner.ledger.execute(new Input.AddShare(Share.of(AuthTicket.parse(ticket), 0)));
        assertOpensNothing(holder, ticket, "ask the owner for a new ticket");
    }
}
