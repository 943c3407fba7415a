package org.shardproof.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.fuzz.Fuzzing.passes;
import static org.shardproof.fuzz.Fuzzing.unlessRefused;
import static org.shardproof.fuzz.VolumeSamples.KEY;
import static org.shardproof.fuzz.VolumeSamples.KEYS;
import static org.shardproof.fuzz.VolumeSamples.PACK;

import com.code_intelligence.jazzer.junit.FuzzTest;
import com.github.luben.zstd.Zstd;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.provider.MethodSource;
import org.shardproof.client.cipher.Seal;
import org.shardproof.client.volume.format.BlobRef;
import org.shardproof.client.volume.format.Blobs;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Encoder;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.format.Extent;
import org.shardproof.client.volume.format.Grant;
import org.shardproof.client.volume.format.Head;
import org.shardproof.client.volume.format.Node;
import org.shardproof.client.volume.format.PackItem;
import org.shardproof.client.volume.format.PackList;
import org.shardproof.client.volume.format.SharePointer;
import org.shardproof.client.volume.format.VersionName;
import org.shardproof.client.volume.format.VersionRecord;

/**
 * What a volume's packs and names hold. The holder of a share reads what its owner wrote, who can seal anything, so most inputs
 * are plaintext. Each target's seeds come from the method of its name.
 */
class VolumeFuzzTest {
    private static final byte[] POINTER_KEY = Seal.mac(KEY.array(), "pointer".getBytes(UTF_8));

    /** Otherwise the fuzzer would start from what is refused at once. */
    @Test
    void theSeedsAreAccepted() {
        assertThat(entry().map(Bytes::new).map(Entry::decode)).containsExactlyElementsOf(VolumeSamples.ENTRIES);
        assertThat(head().map(Bytes::new).map(Head::decode)).contains(VolumeSamples.HEAD);
        assertThat(node().map(Bytes::new).map(Node::decode)).hasSize(2);
        assertThat(packList().map(VolumeFuzzTest::items)).containsExactly(VolumeSamples.ITEMS);
        assertThat(versionRecord().map(VolumeFuzzTest::version)).containsExactly(VolumeSamples.VERSION);
        assertThat(sharePointer().map(VolumeFuzzTest::pointer)).allMatch(Optional::isPresent);
    }

    static Stream<byte[]> entry() {
        return VolumeSamples.ENTRIES.stream().map(entry -> entry.encoded().array());
    }

    @MethodSource
    @FuzzTest
    void entry(byte[] input) {
        roundTrip(input, Entry::decode, Entry::encoded);
        roundTrip(input, bytes -> Entry.decode(bytes).with(Entry.decode(bytes).metadata()), Entry::encoded);
    }

    static Stream<byte[]> head() {
        return Stream.of(Head.EMPTY, VolumeSamples.HEAD)
                .map(head -> head.encoded().array());
    }

    @MethodSource
    @FuzzTest
    void head(byte[] input) {
        roundTrip(input, Head::decode, Head::encoded);
    }

    static Stream<byte[]> node() {
        List<Node.Item> extents = Stream.of(0, 1 << 20)
                .map(offset -> new Node.Item(Extent.key(offset), VolumeSamples.CHUNK.encoded()))
                .toList();
        Node.Item child = new Node.Item(Bytes.utf8("name"), VolumeSamples.NODE.encoded());
        return Stream.of(new Node(0, extents), new Node(1, List.of(child)))
                .map(node -> node.encoded().array());
    }

    @MethodSource
    @FuzzTest
    void node(byte[] input) {
        roundTrip(input, Node::decode, Node::encoded).stream()
                .flatMap(node -> node.items().stream())
                .forEach(item -> {
                    roundTrip(item.value().array(), BlobRef::decode, BlobRef::encoded);
                    unlessRefused(() -> Extent.of(item))
                            .ifPresent(extent -> assertThat(extent.end()).isGreaterThan(extent.offset()));
                });
    }

    static Stream<byte[]> packList() {
        return Stream.of(listOf(VolumeSamples.ITEMS).array());
    }

    @MethodSource
    @FuzzTest
    void packList(byte[] input) {
        passes(() -> PackList.listBytes(Seal.seal(KEY.array(), input), KEY.array()));
        roundTrip(input, plain -> items(plain.array()), VolumeFuzzTest::listOf).ifPresent(items -> {
            int end = 0;
            for (PackItem item : items) {
                assertThat(item.place().offset()).isEqualTo(end);
                end = item.place().end();
            }
        });
    }

    static Stream<byte[]> versionName() {
        return Stream.of(VolumeSamples.VERSION.seal(KEYS), VersionName.sealing(1, 0, true, KEY, KEY))
                .map(name -> name.path().name().getBytes(UTF_8));
    }

    /** A name is the one thing here that is parsed before it is decrypted. */
    @MethodSource
    @FuzzTest
    void versionName(byte[] input) {
        unlessRefused(() -> VersionName.parse(new String(input, UTF_8))).ifPresent(name -> {
            unlessRefused(name::path)
                    .ifPresent(
                            path -> assertThat(VersionName.parse(path.name())).isEqualTo(name));
            unlessRefused(() -> VersionRecord.open(name, KEYS))
                    .ifPresent(opened -> assertThat(opened).isEqualTo(VolumeSamples.VERSION));
        });
    }

    static Stream<byte[]> versionRecord() {
        return Stream.of(VolumeSamples.VERSION.seal(KEYS).open(KEYS.versions()).array());
    }

    @MethodSource
    @FuzzTest
    void versionRecord(byte[] input) {
        roundTrip(
                input,
                plain -> version(plain.array()),
                record -> record.seal(KEYS).open(KEYS.versions()));
    }

    static Stream<byte[]> sharePointer() {
        byte[] all = SharePointer.encodeAll(VolumeSamples.HEAD).array();
        int start = pointers(Bytes.EMPTY).length();
        return Stream.of(Seal.open(POINTER_KEY, Arrays.copyOfRange(all, start, all.length)));
    }

    /** The input is tried as the list of all pointers, and as one of them. */
    @MethodSource
    @FuzzTest
    void sharePointer(byte[] input) {
        passes(() -> SharePointer.find(new Bytes(input), KEY));
        pointer(input)
                .map(SharePointer::entry)
                .ifPresent(entry -> assertThat(Entry.decode(entry.encoded())).isEqualTo(entry));
    }

    /** Two bytes of stated size, and then the payload. */
    static Stream<byte[]> blob() {
        byte[] text = "a line that repeats\n".repeat(50).getBytes(UTF_8);
        ByteBuffer payload = Blobs.payload(text, text.length);
        Bytes frame = new Bytes(Arrays.copyOf(payload.array(), payload.remaining()));
        return Stream.of(
                        new Encoder().u16(text.length).raw(frame),
                        new Encoder().u16(text.length - 1).raw(frame),
                        new Encoder().u16(text.length).raw(frame).raw(frame),
                        new Encoder().u16(KEY.length()).raw(KEY))
                .map(seed -> seed.finish().array());
    }

    @MethodSource
    @FuzzTest
    void blob(byte[] input) {
        int size = input.length < 2 ? 0 : ByteBuffer.wrap(input).getChar();
        if (size == 0) {
            return;
        }
        byte[] payload = Arrays.copyOfRange(input, 2, input.length);
        BlobRef ref = new BlobRef(KEY, size, VolumeSamples.CHUNK.copies());
        byte[] into = new byte[size + 64];

        if (passes(() -> Blobs.open(ref, ByteBuffer.wrap(Seal.seal(KEY.array(), payload)), into))) {
            // With room to spare, so that a frame which holds more would show it.
            byte[] plain = payload.length == size ? payload : Zstd.decompress(payload, 2 * size);
            assertThat(Arrays.copyOf(into, size)).isEqualTo(plain);
        }
        assertThat(Arrays.copyOfRange(into, size, into.length)).isEqualTo(new byte[64]);
    }

    private static <T> Optional<T> roundTrip(byte[] input, Function<Bytes, T> decode, Function<T, Bytes> encode) {
        Optional<T> parsed = unlessRefused(() -> decode.apply(new Bytes(input)));
        parsed.ifPresent(value -> assertThat(decode.apply(encode.apply(value))).isEqualTo(value));
        return parsed;
    }

    private static List<PackItem> items(byte[] plain) {
        return PackList.decode(PACK, new Bytes(plain));
    }

    private static Bytes listOf(List<PackItem> items) {
        byte[] end = PackList.seal(items, KEY.array());
        return new Bytes(Seal.open(KEY.array(), Arrays.copyOf(end, end.length - PackList.FOOTER_BYTES)));
    }

    private static VersionRecord version(byte[] plain) {
        VersionRecord like = VolumeSamples.VERSION;
        return VersionRecord.open(
                VersionName.sealing(like.number(), like.revision(), false, KEYS.versions(), new Bytes(plain)), KEYS);
    }

    private static Optional<SharePointer> pointer(byte[] plain) {
        Bytes sealed = new Bytes(Seal.seal(POINTER_KEY, Arrays.copyOf(plain, Math.min(plain.length, 60_000))));
        return unlessRefused(() -> SharePointer.find(pointers(sealed), KEY).orElseThrow());
    }

    private static Bytes pointers(Bytes sealed) {
        Encoder out = new Encoder().u8(1).u32(1);
        Grant.idOf(KEY).encode(out);
        return out.sized(sealed).finish();
    }
}
