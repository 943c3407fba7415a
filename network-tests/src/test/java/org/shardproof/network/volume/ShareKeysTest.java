package org.shardproof.network.volume;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.shardproof.testing.Refusals.assertRefused;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.shardproof.client.Progress;
import org.shardproof.client.Sharing;
import org.shardproof.client.Storage;
import org.shardproof.client.cipher.Seal;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.client.volume.format.BlobRef;
import org.shardproof.client.volume.format.Blobs;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.ObjectId;
import org.shardproof.client.volume.format.PackItem;
import org.shardproof.client.volume.format.SharePointer;
import org.shardproof.client.volume.format.VersionName;
import org.shardproof.client.volume.store.Catalog;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.crypto.Scheme;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hashes;
import org.shardproof.network.fixture.Owner;
import org.shardproof.testing.TestFiles;

/** What a ticket's keys open, given every pack and every name that the volume has ever had. */
class ShareKeysTest extends VolumeFixture {
    private final Map<ObjectId, RawPack> everyPack = new LinkedHashMap<>();
    private final Set<VersionName> everyName = new LinkedHashSet<>();
    private Wallet friend;

    @Override
    protected Owner newOwner() {
        return net.newOwner(SMALL);
    }

    @BeforeEach
    void makeAFriend() {
        friend = net.newWallet(Scheme.ED25519);
    }

    @Test
    void aHolderDecryptsOnlyWhatWasUnderThePathWhileTheShareWasInForce() throws IOException {
        storage.put(
                tree(
                        "tree",
                        "shared/open-a",
                        "open-1",
                        "shared/hidden-early",
                        "hidden-1",
                        "hidden-dir/hidden-b",
                        "hidden-2"),
                "/",
                Progress.NONE);
        storage.remove("/shared/hidden-early");
        storage.sharing().share("/hidden-dir", Sharing.ANYONE, null);
        String ticket = storage.sharing().share("/shared", friend.id(), null);
        write("/shared/open-c", "open-2");
        write("/hidden-dir/hidden-c", "hidden-3");
        collect();
        storage.history().prune(Duration.ZERO);
        storage.sharing().revoke("/shared", friend.id());
        write("/shared/open-a", "hidden-4");
        write("/shared/hidden-late", "hidden-5");
        collect();

        assertThat(allThatOpensWith(ticket))
                .contains("open-a", "open-c", "open-1", "open-2")
                .doesNotContain("hidden");
    }

    @Test
    void anExpiredShareGetsNoLaterVersion() throws IOException {
        write("/shared/open-a", "open-1");
        String ticket = storage.sharing().share("/shared", friend.id(), Duration.ofSeconds(20));
        storage.sharing().share("/", Sharing.ANYONE, null);
        net.advance(Duration.ofSeconds(21));
        write("/shared/hidden-late", "hidden-1");
        collect();

        assertThat(allThatOpensWith(ticket)).contains("open-1").doesNotContain("hidden");
        assertThat(storage.sharing().list()).extracting(Sharing.Active::path).containsExactly("/");
    }

    @Test
    void aShareFollowsItsPathAndReadsAfterItsChunksHaveMoved() throws IOException {
        Path local = tree("tree", "shared/small", "text");
        TestFiles.random(local.resolve("shared/data"), 200_000);
        TestFiles.random(local.resolve("other"), 300_000);
        storage.put(local, "/", Progress.NONE);
        Storage shared = net.sdk(friend).openShared(storage.sharing().share("/shared", friend.id(), null));
        collect();
        storage.remove("/other");

        storage.history().prune(Duration.ZERO);

        assertThat(packs()).extracting(RawPack::id).doesNotContainAnyElementsOf(everyPack.keySet());
        shared.get("/", directory.resolve("copy"), Progress.NONE);
        TestFiles.assertSameTree(local.resolve("shared"), directory.resolve("copy"));
        storage.move("/shared", "/elsewhere");
        assertRefused(ErrorCode.INVALID_AUTHTICKET, "covers no such", () -> shared.list("/"));
        write("/shared/new", "later");
        assertThat(text(shared, "/new")).isEqualTo("later");
        assertRefused(ErrorCode.INVALID_OPERATION, "only reading", () -> shared.history());
    }

    private void collect() throws IOException {
        packs().forEach(pack -> everyPack.put(pack.id(), pack));
        everyName.addAll(Catalog.names(new VerifiedTree(owner.ledger, owner.allocation()), 0, Long.MAX_VALUE));
    }

    /** Opens each blob whose key appears anywhere in what it has opened so far, until there is none left. */
    private String allThatOpensWith(String ticket) {
        byte[] secret = Hashes.unhex(ticket.substring(ticket.indexOf('.') + 1));
        Bytes shareKey = new Bytes(Arrays.copyOf(secret, Seal.KEY_BYTES));
        Bytes pointersKey = new Bytes(Arrays.copyOfRange(secret, Seal.KEY_BYTES, secret.length));
        StringBuilder known = new StringBuilder(latin1(new Bytes(secret)));
        Set<Bytes> pointerBlobs = new HashSet<>();
        for (VersionName name : everyName) {
            if (name.pointers()) {
                known.append(latin1(name.open(pointersKey)));
                pointerBlobs.add(BlobRef.decode(name.open(pointersKey)).key());
            } else {
                assertThatThrownBy(() -> name.open(pointersKey)).hasMessageContaining("under another key");
            }
        }
        Set<PackItem> opened = new HashSet<>();
        for (int before = -1; before < opened.size(); ) {
            before = opened.size();
            everyPack
                    .values()
                    .forEach(pack -> pack.items().stream()
                            .filter(item -> known.indexOf(latin1(item.key())) >= 0 && opened.add(item))
                            .forEach(item -> {
                                Bytes plain = new Bytes(new byte[item.size()]);
                                Blobs.open(item.ref(), pack.sealed(item), plain.array());
                                known.append(latin1(plain));
                                if (pointerBlobs.contains(item.key())) {
                                    SharePointer.find(plain, shareKey)
                                            .ifPresent(pointer -> known.append(latin1(pointer)));
                                }
                            }));
        }
        return known.toString();
    }

    private static String latin1(SharePointer pointer) {
        return pointer.name()
                + (pointer.entry() == null ? "" : latin1(pointer.entry().encoded()))
                + (pointer.relocations() == null
                        ? ""
                        : latin1(pointer.relocations().encoded()));
    }

    private static String latin1(Bytes bytes) {
        return new String(bytes.array(), ISO_8859_1);
    }
}
