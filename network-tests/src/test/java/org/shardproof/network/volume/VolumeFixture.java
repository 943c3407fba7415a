package org.shardproof.network.volume;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.shardproof.client.History;
import org.shardproof.client.Progress;
import org.shardproof.client.Storage;
import org.shardproof.client.objects.DirectoryCache;
import org.shardproof.client.objects.ObjectTree;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.client.objects.read.ReadSession;
import org.shardproof.client.volume.format.ObjectId;
import org.shardproof.client.volume.format.ObjectNames;
import org.shardproof.client.volume.format.PackItem;
import org.shardproof.client.volume.format.VolumeKeys;
import org.shardproof.client.volume.pack.PackReader;
import org.shardproof.client.volume.store.Room;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.network.fixture.StorageFixture;

/** A volume, with ways to write short texts to it and to see it as nodes do. */
abstract class VolumeFixture extends StorageFixture {
    /** A stored pack, with every byte of it. */
    record RawPack(ObjectId id, byte[] bytes, List<PackItem> items) {
        ByteBuffer sealed(PackItem item) {
            return ByteBuffer.wrap(bytes, item.place().offset(), item.place().length());
        }
    }

    Storage.Stored write(String remote, String text) {
        return write(remote, text.getBytes(UTF_8));
    }

    Storage.Stored write(String remote, byte[] bytes) {
        return storage.put(new ByteArrayInputStream(bytes), remote, Progress.NONE);
    }

    static String text(Storage from, String remote) {
        return new String(bytes(from, remote), UTF_8);
    }

    static byte[] bytes(Storage from, String remote) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        from.read(remote, 0, Long.MAX_VALUE, out);
        return out.toByteArray();
    }

    /** Pairs of a relative path and a text. */
    Path tree(String name, String... files) throws IOException {
        Path top = Files.createDirectories(directory.resolve(name));
        for (int at = 0; at < files.length; at += 2) {
            Files.createDirectories(top.resolve(files[at]).getParent());
            Files.writeString(top.resolve(files[at]), files[at + 1]);
        }
        return top;
    }

    List<Long> versions() {
        return storage.history().versions().stream()
                .map(History.Version::number)
                .toList();
    }

    /** What all its objects take, which anybody can learn. */
    long used() {
        return Room.used(owner.allocation());
    }

    List<ObjectRecord> objectsBelow(RemotePath top) {
        VerifiedTree tree = new VerifiedTree(owner.ledger, owner.allocation());
        List<ObjectRecord> all = new ArrayList<>();
        tree.find(top).ifPresent(found -> tree.walk(found, all::add));
        return all;
    }

    List<RawPack> packs() throws IOException {
        List<RawPack> packs = new ArrayList<>();
        try (ReadSession session = new ReadSession(
                new ObjectTree(owner.allocation(), owner.clients, null, new DirectoryCache()), owner.clients)) {
            for (ObjectRecord record : objectsBelow(ObjectNames.PACKS)) {
                if (!record.isDirectory()) {
                    ObjectId id = ObjectId.nameOf(record.path()).orElseThrow();
                    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
                    session.reader().read(record, 0, record.actualFileSize(), bytes::write);
                    packs.add(new RawPack(
                            id,
                            bytes.toByteArray(),
                            new PackReader(session).items(id, VolumeKeys.of(owner.wallet, owner.id()))));
                }
            }
        }
        return packs;
    }
}
