package org.shardproof.client.volume.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.shardproof.client.cipher.Seal;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;

/** The examples of docs/internals/volume-format.md are what the code reads and writes. */
class VolumeFormatTest {
    private static final Wallet OWNER = Wallet.fromMnemonic("abandon ".repeat(11) + "about");
    private static final AllocationId ALLOCATION = new AllocationId("00".repeat(32));
    private static final VolumeKeys KEYS = VolumeKeys.of(OWNER, ALLOCATION);
    private static final byte[] HELLO = "hello\n".getBytes(UTF_8);

    @Test
    void theKeysOpenTheChunk() throws IOException {
        Bytes key = KEYS.chunkKey(Hashes.sha256(HELLO));

        assertThat(example("keys"))
                .isEqualTo(Hashes.hex(OWNER.secretFor("shardproof-volume-1:" + ALLOCATION))
                        + hex(KEYS.versions())
                        + hex(key));
        assertThat(Seal.open(key.array(), bytes("chunk").array())).isEqualTo(HELLO);
    }

    @Test
    void aVersionsNameLeadsToItsHead() throws IOException {
        VersionName name = VersionName.parse(example("name"));
        VersionRecord record = VersionRecord.open(name, KEYS);
        Head head = Head.decode(bytes("head"));

        assertThat(name.path().parent().text()).isEqualTo("/shardproof-versions/0/0");
        assertThat(hex(name.open(KEYS.versions()))).isEqualTo(example("version"));
        assertThat(hex(record.seal(KEYS).open(KEYS.versions()))).isEqualTo(example("version"));
        assertThat(record.time()).isEqualTo("2026-12-31T12:00:05Z");
        assertThat(record.head().size()).isEqualTo(bytes("head").length());
        assertThat(head).isEqualTo(Head.EMPTY.withRoot(head.root()));
        assertThat(head.root().below()).isEqualTo(new Totals(6, 1, 0, 1, 10));
        assertThat(hex(head.encoded())).isEqualTo(example("head"));
    }

    @Test
    void theNodeAndThePacksListAgreeOnTheChunk() throws IOException {
        Node node = Node.decode(bytes("node"));
        Entry file = Entry.decode(node.items().get(0).value());
        BlobRef chunk = ((Content.Chunks) file.content()).extents().get(0).chunk();
        List<PackItem> items = PackList.decode(chunk.first().pack(), bytes("list"));
        byte[] key = KEYS.packKey(chunk.first().pack());
        byte[] end = PackList.seal(items, key);
        int length = PackList.listBytes(Arrays.copyOfRange(end, end.length - 33, end.length), key);

        assertThat(file.modified()).isEqualTo("2026-12-31T12:00:00Z");
        assertThat(hex(new Node(0, List.of(new Node.Item(Bytes.utf8("hello.txt"), file.encoded()))).encoded()))
                .isEqualTo(example("node"));
        assertThat(items.get(0).ref()).isEqualTo(chunk);
        assertThat(items.get(1).origin())
                .isEqualTo(Head.decode(bytes("head")).root().children().copies().get(1));
        assertThat(Hashes.hex(Seal.open(key, Arrays.copyOf(end, length)))).isEqualTo(example("list"));
    }

    @Test
    void extensionsAreKeptAndAnUnknownKindAsksForAnUpgrade() throws IOException {
        String entry = hex(Node.decode(bytes("node")).items().get(0).value());

        assertThat(hex(Entry.decode(new Bytes(Hashes.unhex(entry + "c0ffee")))
                        .dated(null)
                        .encoded()))
                .endsWith("c0ffee");
        assertThatThrownBy(() -> Entry.decode(new Bytes(Hashes.unhex("09" + entry.substring(2)))))
                .hasMessageContaining("upgrade");
    }

    @Test
    void theExampleOfExtensionsIsAModeAndAHardLinkAndLaterOnesAreKept() throws IOException {
        Metadata metadata = new Metadata(
                Instant.ofEpochSecond(0x6b49d200),
                new Metadata.Posix(0644, 1000, 100),
                new Metadata.HardLink(0x12345, 2),
                false,
                Bytes.EMPTY);
        Entry later = new Entry(new Content.Link(Bytes.utf8("a")), null, "", null, new Bytes(Hashes.unhex("090001ff")));

        assertThat(Metadata.decode(bytes("extensions"))).isEqualTo(metadata);
        assertThat(hex(later.storedAt(metadata.stored(), null).with(metadata).encoded()))
                .isEqualTo("04000161" + "00000000" + example("extensions") + "090001ff");
    }

    private static String example(String label) throws IOException {
        String page = Files.readString(Path.of("../docs/internals/volume-format.md"));
        int start = page.indexOf('\n', page.indexOf("```text " + label + "\n"));
        return page.substring(start, page.indexOf("```", start)).replaceAll("#.*|\\s", "");
    }

    private static Bytes bytes(String label) throws IOException {
        return new Bytes(Hashes.unhex(example(label)));
    }

    private static String hex(Bytes bytes) {
        return Hashes.hex(bytes.array());
    }
}
