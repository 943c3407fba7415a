package org.shardproof.network.volume;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.shardproof.client.objects.DirectoryCache;
import org.shardproof.client.objects.ObjectTree;
import org.shardproof.client.objects.read.ReadSession;
import org.shardproof.client.volume.format.BlobRef;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.format.ObjectNames;
import org.shardproof.client.volume.format.Place;
import org.shardproof.client.volume.format.VersionRecord;
import org.shardproof.client.volume.format.VolumeKeys;
import org.shardproof.client.volume.store.Committer;
import org.shardproof.client.volume.store.VolumeReader;
import org.shardproof.client.volume.store.VolumeState;
import org.shardproof.client.volume.tree.Cursor;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.network.fixture.Owner;
import org.shardproof.network.fixture.StorageFixture;
import org.shardproof.network.fixture.TestNode;
import org.shardproof.testing.TestFiles;

/** Loses a volume's packs. The layout is 2+1, so that a loss costs two rebuilds and not three. */
abstract class LossFixture extends StorageFixture {
    enum Loss {
        SHARDS_BEYOND_PARITY,
        OBJECT_GONE
    }

    @Override
    protected Owner newOwner() {
        return net.newOwner(new Layout(2, 1));
    }

    void lose(Loss how, List<String> packs) throws IOException {
        if (how == Loss.SHARDS_BEYOND_PARITY) {
            for (String pack : packs) {
                Files.delete(owner.shardFile(pack, 0));
                Files.delete(owner.shardFile(pack, 1));
            }
            return;
        }
        List<RemotePath> paths = packs.stream().map(RemotePath::new).toList();
        read(reader ->
                new Committer(reader.objects(), owner.clients, false).run((staging, tree) -> staging.remove(paths)));
    }

    void loseUntilLeftOut(List<String> packs) throws IOException {
        owner.awaitConfirmed();
        lose(Loss.SHARDS_BEYOND_PARITY, packs);
        for (int slot = 0; slot < 2; slot++) {
            TestNode holder = owner.holder(slot);
            holder.host(net.operator).scrubShard(holder.hosted(), owner.id(), new RemotePath(packs.get(0)), null);
        }
        net.await(
                "the rebuilds to leave the packs out",
                () -> !owner.slot(0).gaps().isEmpty() && !owner.slot(1).gaps().isEmpty());
    }

    /** The pack of nodes that the latest write added, and then its pack of chunks and spare copies. */
    List<String> latestPacks() {
        return read(reader -> reader.current().record().head().copies().stream()
                .map(copy -> copy.pack().under(ObjectNames.PACKS).text())
                .toList());
    }

    List<String> objects() {
        return owner.records().stream().map(record -> record.path().text()).toList();
    }

    void assertHolds(String remote, Path local) throws IOException {
        TestFiles.assertSameTree(local, fetched(remote));
    }

    /** Every node and head that a kept version needs can be read from each of its copies, which lie in different packs. */
    void assertEveryNodeHasTwoCopies() {
        read(reader -> {
            VolumeState state = reader.current();
            Stream.ofNullable(state.head().relocations()).forEach(root -> assertCopies(reader, root));
            for (VersionRecord version : reader.versions(1, state.number())) {
                assertCopies(reader, version.head());
                assertCopiesBelow(reader, reader.rootOf(version));
            }
            return state;
        });
    }

    private static void assertCopiesBelow(VolumeReader reader, Entry entry) {
        if (entry.children() != null) {
            assertCopies(reader, entry.children());
            new Cursor(reader.blobs(), entry.children())
                    .forEachRemaining(item -> assertCopiesBelow(reader, Entry.decode(item.value())));
        }
    }

    private static void assertCopies(VolumeReader reader, BlobRef blob) {
        List<Place> places = blob.copies().stream()
                .map(copy -> reader.blobs().place(blob, copy))
                .toList();
        assertThat(places).extracting(Place::pack).hasSize(2).doesNotHaveDuplicates();
        for (Place place : places) {
            assertThat(reader.blobs().packs().read(place)).hasSize(place.length());
        }
    }

    private <T> T read(Function<VolumeReader, T> reading) {
        ObjectTree objects = new ObjectTree(owner.allocation(), owner.clients, null, new DirectoryCache());
        try (ReadSession session = new ReadSession(objects, owner.clients)) {
            return reading.apply(new VolumeReader(session, VolumeKeys.of(owner.wallet, owner.id())));
        }
    }
}
