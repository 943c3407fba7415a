package org.shardproof.network.placement;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;
import org.shardproof.client.Placement;
import org.shardproof.client.Progress;
import org.shardproof.client.Storage;
import org.shardproof.client.http.Transport;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.core.config.Setting;
import org.shardproof.core.crypto.Scheme;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.network.fixture.Owner;
import org.shardproof.network.fixture.StorageFixture;

/** An allocation at 2+1, to be recoded to 3+2. */
abstract class RecodeFixture extends StorageFixture {
    static final Layout WIDER = new Layout(3, 2);

    @Override
    protected Map<Setting, Long> settings() {
        return Map.of(Setting.CANCEL_GRACE_ROUNDS, 20L);
    }

    @Override
    protected Owner newOwner() {
        return net.newOwner(SMALL);
    }

    static Placement.Recoded recode(Storage storage, Layout layout) {
        return storage.placement().recode(layout, List.of(), false, Progress.NONE);
    }

    /** A recode whose process dies once the condition has held. */
    void recodeUntil(Predicate<Transport.Exchange> end) {
        AtomicBoolean dead = new AtomicBoolean();
        Storage dying = through(net.cutWhen(call -> {
            if (!dead.get() && end.test(call)) {
                dead.set(true);
            }
            return dead.get();
        }));
        assertThatThrownBy(() -> recode(dying, WIDER)).hasMessageContaining("cut off");
    }

    /** It dies once the copy has data. */
    void recodeUntilFilled() {
        recodeUntil(call -> inUse().size() == 2 && inUse().get(1).version().size() > 0);
    }

    /** It dies once the original takes no more writes. */
    void recodeUntilWritesStop() {
        recodeUntil(call -> calls(call, "")
                && new VerifiedTree(owner.ledger, owner.allocation())
                                .protection()
                                .succession()
                                .successor()
                        != null);
    }

    List<Allocation> inUse() {
        return owner.ledger.allocations(owner.wallet.id()).stream()
                .filter(Allocation::isInUse)
                .toList();
    }

    void awaitEndOf(AllocationId id) {
        net.await("the allocation to end", () -> owner.ledger.allocation(id).finalized());
    }

    Storage holderOf(String ticket) {
        return net.sdk(net.newWallet(Scheme.ED25519)).openShared(ticket);
    }

    static void write(Storage to, String remote, String text) {
        to.put(new ByteArrayInputStream(text.getBytes(UTF_8)), remote, Progress.NONE);
    }

    static String text(Storage from, String remote) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        from.read(remote, 0, Long.MAX_VALUE, out);
        return out.toString(UTF_8);
    }
}
