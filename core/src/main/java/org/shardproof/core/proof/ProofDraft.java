package org.shardproof.core.proof;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.io.Json;
import org.shardproof.core.tree.Ref;

/**
 * A {@link ProofRequest} of any size, written in two steps: the markers and the tree, which must be of one moment, and
 * later the leaf, which may take hours to read.
 */
public final class ProofDraft implements AutoCloseable {
    /** Writes the challenged leaf, and returns its ten siblings. */
    public interface LeafSource {
        List<byte[]> copyLeaf(int leaf, OutputStream out) throws IOException;
    }

    private final Challenge challenge;
    private final Path directory;
    private final Spool spool;
    private long markersEnd;
    private @Nullable ListingWriter listing;
    private @Nullable Ref named;

    private ProofDraft(Challenge challenge, Path directory) {
        this.challenge = challenge;
        this.directory = directory;
        this.spool = new Spool(directory);
    }

    /** {@code children} gives them in path order. What does not fit in memory goes to files in {@code directory}. */
    public static ProofDraft of(
            Challenge challenge,
            List<ProofRequest.KeyedMarker> markers,
            @Nullable Ref root,
            Function<Ref, List<Ref>> children,
            Path directory) {
        ProofDraft draft = new ProofDraft(challenge, directory);
        return filling(draft.spool, () -> {
            byte[] json = Json.bytes(markers);
            draft.spool.write(json, 0, json.length);
            draft.markersEnd = json.length;
            if (root != null) {
                draft.listing = new ListingWriter(draft.spool);
                draft.listing.walk(challenge, root, children);
            }
            return draft;
        });
    }

    /** For the file that the ledger has named, without a tree. */
    public static ProofDraft ofNamed(
            Challenge challenge, List<ProofRequest.KeyedMarker> markers, Ref file, Path directory) {
        ProofDraft draft = of(challenge, markers, null, Ref::list, directory);
        draft.named = file;
        return draft;
    }

    /** The file that the proof is of, unless the tree has no blocks. */
    public @Nullable Ref file() {
        return listing == null ? named : listing.file();
    }

    /** About how long the proof is without its leaf. */
    public long length() {
        return spool.length();
    }

    public ProofBody finish(@Nullable LeafSource source) {
        Spool content = new Spool(directory);
        return filling(content, () -> {
            Sink out = new Sink(content);
            out.text("{\"challenge_id\":" + Json.text(challenge.id()) + ",\"write_markers\":");
            spool.copy(0, markersEnd, out);
            if (listing != null) {
                out.text(",\"object_path\":");
                listing.copyTo(out);
            } else if (named != null) {
                out.text(",\"file\":" + Json.text(named));
            }
            if (source != null) {
                out.text(",\"challenge_proof\":{\"data\":\"");
                List<byte[]> siblings;
                try (OutputStream base64 = Base64.getEncoder().wrap(out)) {
                    siblings = source.copyLeaf(challenge.leaf(), base64);
                }
                out.text("\",\"proof\":" + Json.text(siblings) + ",\"leaf_ind\":" + challenge.leaf() + "}");
            }
            out.text("}");
            return new ProofBody(content, out.hash.finish());
        });
    }

    @Override
    public void close() {
        spool.close();
    }

    /** Leaves no file behind if the writing fails. */
    private static <T> T filling(Spool target, Filling<T> filling) {
        boolean filled = false;
        try {
            T result = filling.run();
            target.endWriting();
            filled = true;
            return result;
        } catch (IOException e) {
            throw ShardproofException.io("spool the proof", e);
        } finally {
            if (!filled) {
                target.close();
            }
        }
    }

    private interface Filling<T> {
        T run() throws IOException;
    }

    /** Stays open when the base64 encoder is closed, which is the only way to make that write its last bytes. */
    private static final class Sink extends OutputStream {
        private final RunningHash hash = new RunningHash();
        private final Spool content;

        Sink(Spool content) {
            this.content = content;
        }

        void text(String json) throws IOException {
            write(json.getBytes(UTF_8));
        }

        @Override
        public void write(int value) throws IOException {
            write(new byte[] {(byte) value}, 0, 1);
        }

        @Override
        public void write(byte[] bytes, int offset, int count) throws IOException {
            hash.update(bytes, offset, count);
            content.write(bytes, offset, count);
        }
    }
}
