package org.shardproof.network.volume;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.shardproof.client.Progress;
import org.shardproof.client.Shardproof;
import org.shardproof.client.Sharing;
import org.shardproof.client.Storage;
import org.shardproof.client.http.Transport;
import org.shardproof.client.volume.format.ObjectNames;
import org.shardproof.client.volume.format.PackItem;
import org.shardproof.core.crypto.Scheme;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.simulation.ambient.Reflection;
import org.shardproof.testing.TestFiles;

class VolumePrivacyTest extends VolumeFixture {
    @Test
    void noRequestHasANameAHashOrAKey() throws IOException {
        String content = "the contents of a private file";
        Path local = tree("tree", "private-folder/private-name.pdf", content);
        byte[] sha256 = Hashes.sha256(content.getBytes(UTF_8));
        StringBuffer sent = new StringBuffer();
        Transport noting = call -> {
            sent.append(call.uri()).append(call.headers());
            call.body().forEach(part -> sent.append(new String(part, ISO_8859_1)));
            return net.http.send(call);
        };
        Storage watched = through(noting);
        String file = "/private-top/private-folder/private-name.pdf";

        watched.put(local, "/private-top", Progress.NONE);
        watched.history().snapshot("private-snapshot");
        String ticket = watched.sharing().share(file, Sharing.ANYONE, null);
        Storage shared = Reflection.create(Shardproof.class, net.clients(net.newWallet(Scheme.ED25519), noting))
                .openShared(ticket);
        assertThat(text(shared, "/")).isEqualTo(content);
        watched.where(file);
        watched.copy(file, "/private-copy");
        watched.sharing().revoke(file, Sharing.ANYONE);
        watched.remove("/private-top");
        watched.history().prune(Duration.ZERO);
        watched.history().restore(file, "private-snapshot");

        assertThat(text(watched, file)).isEqualTo(content);
        assertThat(sent).contains("shardproof-packs");
        assertThat(Stream.of(
                                "private",
                                "application/pdf",
                                Hashes.hex(sha256),
                                new String(sha256, ISO_8859_1),
                                new RemotePath(file).lookupHash(owner.id()).hex(),
                                ticket.substring(ticket.indexOf('.') + 1).substring(0, 64))
                        .filter(secret -> sent.indexOf(secret) >= 0))
                .isEmpty();
    }

    @Test
    void whatAWriteAddsDoesNotGiveItsFilesSizes() throws IOException {
        assertThat(objectSizesAfter(1)).isEqualTo(objectSizesAfter(15_000));
        assertThat(objectSizesAfter(2_030_000)).isEqualTo(objectSizesAfter(2_040_000));
        assertThat(objectSizesAfter(100_000, 100_001, 100_002)).isEqualTo(objectSizesAfter(7, 299_996));
    }

    /** Equal bytes in two packs would show where a blob starts and ends. */
    @Test
    void noRunOfBytesAppearsTwiceEvenWhenBlobsAreCopiedOrMoved() throws IOException {
        Path local = directory.resolve("tree");
        TestFiles.random(local.resolve("stays"), 20_000);
        TestFiles.random(local.resolve("goes"), 30_000);
        storage.put(local, "/", Progress.NONE);
        List<RawPack> packs = new ArrayList<>(packs());
        storage.remove("/goes");
        storage.history().prune(Duration.ZERO);
        packs.addAll(packs());

        assertThat(packs).extracting(RawPack::id).doesNotHaveDuplicates();
        assertThat(packs).flatExtracting(RawPack::items).anyMatch(PackItem::isMoved);
        Set<Long> seen = new HashSet<>();
        for (RawPack pack : packs) {
            ByteBuffer bytes = ByteBuffer.wrap(pack.bytes());
            assertThat(IntStream.rangeClosed(0, bytes.capacity() - Long.BYTES)
                            .filter(at -> !seen.add(bytes.getLong(at))))
                    .isEmpty();
        }
    }

    private List<Long> objectSizesAfter(int... fileSizes) throws IOException {
        use(net.newOwner());
        Path local = directory.resolve(storage.id());
        for (int size : fileSizes) {
            TestFiles.random(local.resolve("file" + size), size);
        }
        storage.put(local, "/", Progress.NONE);
        return objectsBelow(ObjectNames.PACKS).stream()
                .filter(record -> !record.isDirectory())
                .map(ObjectRecord::actualFileSize)
                .sorted()
                .toList();
    }
}
