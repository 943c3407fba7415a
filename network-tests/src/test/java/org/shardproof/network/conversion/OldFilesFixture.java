package org.shardproof.network.conversion;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.shardproof.client.Progress;
import org.shardproof.client.Storage;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.client.objects.write.ObjectSource;
import org.shardproof.client.objects.write.UploadSession;
import org.shardproof.client.volume.format.ObjectNames;
import org.shardproof.client.volume.store.Catalog;
import org.shardproof.core.crypto.Scheme;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.ledger.objects.ObjectChange;
import org.shardproof.core.ledger.objects.Share;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.marker.AuthTicket;
import org.shardproof.core.tree.Attributes;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.network.fixture.StorageFixture;
import org.shardproof.testing.PerFileEncryption;
import org.shardproof.testing.TestFiles;

/** An encrypted allocation as version 0.1.0 left it, with one object for each file under the file's own name. */
abstract class OldFilesFixture extends StorageFixture {
    static final Instant TIME = Instant.parse("2020-02-03T04:05:06.123456Z");
    static final String PHOTO = "/album/photo.png";
    static final byte[] THUMBNAIL = TestFiles.bytes(1, 3000);

    /** The local copy of what is stored. */
    Path tree;

    private record Encrypted(RemotePath remote, byte[] bytes, Instant modified) implements ObjectSource {
        @Override
        public long size() {
            return bytes.length;
        }

        @Override
        public boolean isOpaque() {
            return true;
        }

        @Override
        public InputStream open() {
            return new ByteArrayInputStream(bytes);
        }

        @Override
        public String description() {
            return remote.text();
        }
    }

    @BeforeEach
    void makeTree() throws IOException {
        tree = directory.resolve("tree");
        TestFiles.random(local(PHOTO), 300_000);
        TestFiles.random(local("/album/Дом/notes.txt"), 1000);
        TestFiles.random(local("/empty"), 0);
        Files.createDirectories(local("/bare"));
    }

    Path local(String remote) {
        return tree.resolve(remote.substring(1));
    }

    /** Stores all of the tree in one commit, each path with a time of its own, and the photo with a thumbnail. */
    void storeAsOld() throws IOException {
        List<ObjectChange> changes = new ArrayList<>();
        try (UploadSession session = new UploadSession(owner.allocation(), owner.clients)) {
            for (String remote : paths()) {
                Instant time = TIME.plusSeconds(changes.size());
                Files.setLastModifiedTime(local(remote), FileTime.from(time));
                changes.add(
                        Files.isDirectory(local(remote))
                                ? session.stage(new ObjectChange.Mkdir(new RemotePath(remote), time.toString()))
                                : upload(session, remote, time));
            }
            session.commit(changes);
        }
    }

    void commitAsOld(ObjectChange change) {
        try (UploadSession session = new UploadSession(owner.allocation(), owner.clients)) {
            session.commit(List.of(session.stage(change)));
        }
    }

    /** What a friend reads with the ticket that version 0.1.0 made for that path. */
    Storage shareAsOld(String remote) {
        AuthTicket ticket = AuthTicket.issue(owner.id(), owner.record(remote), "", 0, 0, owner.wallet);
        owner.ledger.execute(new Input.AddShare(Share.of(ticket, 0)));
        byte[] key = PerFileEncryption.pathKey(owner.wallet, owner.id(), new RemotePath(remote));
        return net.sdk(net.newWallet(Scheme.ED25519)).openShared(ticket.encoded() + "." + Hashes.hex(key));
    }

    /** As a new process reads them: names, bytes, times, hashes, the media type and the thumbnail. */
    void assertAllReads() throws IOException {
        Storage reader = through(net.http);
        Path copy = Files.createTempDirectory(directory, "copy");
        assertThat(reader.get("/", copy.resolve("all"), Progress.NONE).warnings())
                .isEmpty();
        reader.getThumbnail(PHOTO, copy.resolve("thumbnail"));

        TestFiles.assertSameTree(tree, copy.resolve("all"));
        for (String remote : paths()) {
            assertThat(Files.getLastModifiedTime(copy.resolve("all" + remote)))
                    .as(remote)
                    .isEqualTo(Files.getLastModifiedTime(local(remote)));
        }
        assertThat(copy.resolve("thumbnail")).hasBinaryContent(THUMBNAIL);
        assertThat(reader.stat(PHOTO))
                .extracting(Storage.Info::hash, Storage.Info::mediaType, Storage.Info::thumbnailSize)
                .containsExactly(Hashes.hex(Hashes.sha256(Files.readAllBytes(local(PHOTO)))), "image/png", (long)
                        THUMBNAIL.length);
    }

    /** No record has an old name, nor a converted file's time, media type or wrapped key. */
    void assertNothingOldShows() {
        List<ObjectRecord> records = owner.records();
        assertThat(records)
                .extracting(record -> record.path().text())
                .allMatch(path ->
                        path.matches("/|/shardproof-(min-client|versions.*|writes.*|(packs|files)(/[0-9a-f]+)*)"));
        assertThat(records)
                .filteredOn(record -> record.path().isBelow(ObjectNames.CONVERTED))
                .isNotEmpty()
                .extracting(ObjectRecord::attributes)
                .allMatch(shown -> shown.equals(new Attributes("", "", shown.thumbnail(), "")));
    }

    boolean isMarked() {
        return Catalog.isMarked(new VerifiedTree(owner.ledger, owner.allocation()));
    }

    private List<String> paths() throws IOException {
        try (Stream<Path> all = Files.walk(tree)) {
            return all.skip(1).map(path -> "/" + tree.relativize(path)).sorted().toList();
        }
    }

    private ObjectChange upload(UploadSession session, String remote, Instant time) throws IOException {
        RemotePath path = new RemotePath(remote);
        PerFileEncryption file = PerFileEncryption.of(
                owner.wallet,
                owner.id(),
                path,
                time,
                Files.readAllBytes(local(remote)),
                remote.equals(PHOTO) ? THUMBNAIL : new byte[0]);
        ObjectChange.Put put = session.upload(new Encrypted(path, file.stored(), time), file.thumbnail(), sent -> {})
                .change();
        return new ObjectChange.Put(path, put.content(), put.attributes().withKey(file.wrappedKey()));
    }
}
