package org.shardproof.network.access;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.shardproof.client.AllocationOption;
import org.shardproof.client.Shardproof;
import org.shardproof.client.Sharing;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.ledger.backup.BackupStatus;
import org.shardproof.core.ledger.objects.Share;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.ledger.Ledger;
import org.shardproof.network.fixture.Owner;
import org.shardproof.network.fixture.StorageFixture;
import org.shardproof.node.share.ShareRepository;

/** A ledger that has gone back to before a share was revoked. */
class RevocationsTest extends StorageFixture {
    private static final RemotePath SHARED = new RemotePath("/shared");

    private Share share;
    private String ticket;

    @Override
    protected Owner newOwner() {
        return net.newOwner(AllocationOption.PLAIN);
    }

    @BeforeEach
    void share() throws IOException {
        stored("shared", 10);
        ticket = storage.sharing().share(SHARED.text(), Sharing.ANYONE, null);
        share = owner.ledger.shares(owner.id()).get(0).share();
    }

    private void changeLedger(Consumer<Ledger> change) {
        net.ledgerNode().call(Ledger.class, ledger -> {
            change.accept(ledger);
            return ledger;
        });
    }

    private void changeShares(Consumer<ShareRepository> change) {
        changeLedger(
                ledger -> ledger.backups().database().update(entities -> change.accept(new ShareRepository(entities))));
    }

    private void restartLedger() {
        net.ledgerNode().crash();
        net.ledgerNode().reboot();
        net.advance(Duration.ofSeconds(5));
    }

    @Test
    void itTakesTheRevocationBackOnceEnoughBlobbersAnswer() {
        storage.sharing().revoke(SHARED.text(), Sharing.ANYONE);
        changeShares(shares -> shares.register(share));
        owner.stopHolders(0, 1, 2, 3);
        restartLedger();
        assertThat(storage.sharing().list()).hasSize(1);

        net.startAll();
        net.await("the revocation", () -> owner.ledger.shares(owner.id()).isEmpty());

        Shardproof holder = net.sdk(Wallet.generate(new Random(5)));
        assertThatThrownBy(() -> holder.openShared(ticket).stat("/")).hasMessageContaining("revoked");
    }

    @Test
    void oneBlobbersWordCountsOnlyAfterARestore() {
        owner.clients.blobber(owner.allocation(), owner.slot(0)).revoke(SHARED, "");
        restartLedger();
        assertThat(storage.sharing().list()).hasSize(1);

        changeLedger(ledger -> ledger.backups()
                .update(service -> service.update(old ->
                        BackupStatus.afterRestore(ledger.context().clock().millis(), ""))));
        restartLedger();

        assertThat(storage.sharing().list()).isEmpty();
    }

    @Test
    void aShareThatTheLedgerHasLostIsStillRevokedOnTheBlobbers() {
        changeShares(shares -> shares.clear(owner.id()));

        assertThatThrownBy(() -> storage.sharing().revoke(SHARED.text(), Sharing.ANYONE))
                .hasMessageContaining("no such share");

        assertThat(owner.clients.blobber(owner.allocation(), owner.slot(0)).revokedAmong(List.of(share.ticketHash())))
                .containsExactly(share.ticketHash());
    }
}
