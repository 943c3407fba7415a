package org.shardproof.network.placement;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.testing.Refusals.assertRefused;

import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.shardproof.client.AllocationOption;
import org.shardproof.client.objects.DirectoryCache;
import org.shardproof.client.objects.ObjectTree;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.client.objects.copy.ObjectCopier;
import org.shardproof.client.objects.read.ReadSession;
import org.shardproof.client.objects.write.ObjectSource;
import org.shardproof.client.objects.write.UploadSession;
import org.shardproof.client.volume.format.ObjectNames;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.objects.ObjectChange;
import org.shardproof.core.ledger.protection.Notice;
import org.shardproof.core.ledger.protection.Protection;
import org.shardproof.core.ledger.protection.Succession;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.network.fixture.TestNetwork;
import org.shardproof.simulation.cluster.StolenKey;

/** What the owner has decided before a recode, or during one, still holds. */
class RecodeChoicesTest extends RecodeFixture {
    private static final Duration PERIOD = Duration.ofDays(10);

    @Test
    void thePrimaryStaysAndAReplacedBlobberStaysOut() {
        use(net.newOwner(SMALL, AllocationOption.PRIMARY));
        write(storage, "note", "one");
        String primary = owner.slot(Layout.PRIMARY).name();
        String replaced = owner.slot(0).name();
        storage.placement().replaceBlobber(replaced, null, false);
        Layout onAll = new Layout(2, net.nodes(Role.BLOBBER).size() - 3);

        recode(storage, new Layout(2, 2));

        assertThat(owner.slot(Layout.PRIMARY).name()).isEqualTo(primary);
        assertThat(owner.allocation().blobberDetails())
                .noneMatch(slot -> slot.name().equals(replaced));
        assertRefused(ErrorCode.TOO_FEW_BLOBBERS, "that you have not replaced", () -> recode(storage, onAll));
        assertThat(text(storage, "note")).isEqualTo("one");
    }

    @Test
    void aWithdrawalStopsARecodeWhoseCopyIsNamedAlready() {
        AllocationId copy = beginAfterNotice();
        storage.protection().withdrawAll();
        StolenKey thief = new StolenKey(owner.clients, copy);
        Protection.Period period = new Protection.Period(PERIOD.toSeconds(), thief.now() + 60);

        assertRefused(
                ErrorCode.PROTECTED,
                "without notice",
                () -> thief.record(
                        new ObjectChange.Remove(Succession.COPY, false), new ObjectChange.Mkdir(period.path(), "")));
        assertRefused(ErrorCode.PROTECTED, "cannot be recoded before its notice is due", () -> recode(storage, WIDER));
        assertThat(owner.allocation().layout()).isEqualTo(SMALL);
    }

    @Test
    @Tag("soak")
    void whatIsCalledOffLeavesNoNotice() {
        beginAfterNotice();
        String blobber = owner.slot(0).name();

        storage.placement().abortRecode();
        assertRefused(ErrorCode.PROTECTED, "is due", () -> storage.placement().replaceBlobber(blobber, null, false));
        storage.placement().replaceBlobber(blobber, blobber, false);

        assertThat(storage.protection().notices()).isEmpty();
        assertThat(inUse()).hasSize(1);
    }

    @Test
    void whatAThiefPutsInTheCopyIsNotAdopted() {
        StolenKey thief = new StolenKey(owner.clients, beginAfterNotice());
        assertRefused(
                ErrorCode.INVALID_OPERATION,
                "takes no notice",
                () -> thief.record(
                        new ObjectChange.Mkdir(Notice.ofCancel(thief.now() + 60).path(), "")));
        assertRefused(
                ErrorCode.INVALID_OPERATION,
                "keeps its blobbers",
                () -> owner.ledger.execute(new Input.ReplaceBlobber(
                        thief.id(), thief.allocation().slot(0).blobberId(), NodeId.NONE, false)));
        ObjectTree copy = treeOf(thief.allocation());
        ObjectCopier copier = new ObjectCopier(
                new ReadSession(treeOf(owner.allocation()), owner.clients),
                copy,
                Set.of(ObjectNames.LEASES),
                bytes -> {});
        VerifiedTree original = new StolenKey(owner.clients, owner.id()).tree();
        assertThat(copier.pass()).isTrue();
        assertThat(copier.hasFoundEqual(original, thief.tree())).isTrue();
        List<ObjectRecord> objects = new ArrayList<>();
        thief.tree().walk(thief.tree().root(), objects::add);
        ObjectRecord pack = objects.stream()
                .max(Comparator.comparingLong(one -> one.isDirectory() ? 0 : one.actualFileSize()))
                .orElseThrow();

        try (UploadSession session = new UploadSession(thief.allocation(), owner.clients)) {
            session.commit(List.of(session.upload(
                            new Zeros(
                                    pack.path(),
                                    pack.actualFileSize(),
                                    pack.attributes().mimetype()),
                            new byte[0],
                            bytes -> {})
                    .change()));
        }

        assertThat(copier.hasFoundEqual(original, thief.tree())).isFalse();
        assertThat(recode(storage, WIDER).sent()).isEqualTo(pack.actualFileSize());
        assertThat(text(net.sdk(owner.wallet).open(thief.id().hex()), "note")).isEqualTo("one");
    }

    private record Zeros(RemotePath remote, long size, String mediaType) implements ObjectSource {
        @Override
        public Instant modified() {
            return Instant.EPOCH;
        }

        @Override
        public String description() {
            return "zeros";
        }

        @Override
        public boolean isOpaque() {
            return true;
        }

        @Override
        public InputStream open() {
            return new ByteArrayInputStream(new byte[(int) size]);
        }
    }

    private ObjectTree treeOf(Allocation allocation) {
        return new ObjectTree(allocation, owner.clients, null, new DirectoryCache());
    }

    /** Returns the copy, which the original names. */
    private AllocationId beginAfterNotice() {
        write(storage, "note", "one");
        storage.protection().setPeriod(PERIOD);
        assertRefused(ErrorCode.PROTECTED, "is due", () -> recode(storage, WIDER));
        net.skip(PERIOD.plusDays(1));
        net.advance(TestNetwork.ROUND.multipliedBy(2));
        recodeUntilWritesStop();
        return inUse().get(1).id();
    }
}
