package org.shardproof.core.proof;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.io.Json;
import org.shardproof.core.tree.Ref;

/**
 * Writes the JSON of {@link ObjectPath#select} while holding one directory at a time. Each is spooled whole, with a
 * note of where the next level belongs, and {@link #copyTo} nests them.
 */
final class ListingWriter {
    /** A full directory takes tens of megabytes or more, so all the blobbers of a JVM take turns to load one. */
    private static final Lock ONE_DIRECTORY = new ReentrantLock(true);

    private record Span(long from, long to) {}

    /** An entry on the way, and which of its blocks is the challenged one. */
    private record Step(Ref node, long block) {}

    private final Spool spool;
    private final List<Span> openings = new ArrayList<>();
    private final Deque<Span> closings = new ArrayDeque<>();
    private Hash rootHash = Hash.NONE;
    private @Nullable Ref file;
    private long fileBlock;

    ListingWriter(Spool spool) {
        this.spool = spool;
    }

    void walk(Challenge challenge, Ref root, Function<Ref, List<Ref>> children) throws IOException {
        rootHash = root.hash();
        if (root.numOfBlocks() == 0) {
            unfold(challenge, root, children);
            return;
        }
        Step step = new Step(root, challenge.block(root.numOfBlocks()));
        while (step.node().isDirectory()) {
            ONE_DIRECTORY.lock();
            try {
                step = level(step, children.apply(step.node()));
            } finally {
                ONE_DIRECTORY.unlock();
            }
        }
        file = step.node();
        fileBlock = step.block();
        long start = spool.length();
        write(Json.bytes(file));
        openings.add(new Span(start, spool.length()));
    }

    @Nullable
    Ref file() {
        return file;
    }

    void copyTo(OutputStream out) throws IOException {
        String named = file == null ? "null" : Json.text(file);
        out.write(("{\"root_hash\":" + Json.text(rootHash) + ",\"meta_data\":" + named + ",\"path\":").getBytes(UTF_8));
        for (Span span : openings) {
            spool.copy(span.from(), span.to(), out);
        }
        for (Span span : closings) {
            spool.copy(span.from(), span.to(), out);
        }
        out.write((",\"file_block_num\":" + fileBlock + "}").getBytes(UTF_8));
    }

    private Step level(Step directory, List<Ref> children) throws IOException {
        long start = spool.length();
        open(directory.node());
        Step next = null;
        long remaining = directory.block();
        String separator = "";
        for (Ref child : children) {
            write(separator);
            separator = ",";
            if (next == null && remaining <= child.numOfBlocks()) {
                next = new Step(child, remaining);
                openings.add(new Span(start, spool.length()));
                start = spool.length();
            } else {
                remaining -= child.numOfBlocks();
                write(Json.bytes(child));
            }
        }
        if (next == null) {
            throw new ShardproofException(
                    ErrorCode.INVALID_PARAMETERS,
                    "the challenged block lies in " + directory.node().path() + ", which does not list it");
        }
        write("]}");
        closings.push(new Span(start, spool.length()));
        return next;
    }

    private void unfold(Challenge challenge, Ref root, Function<Ref, List<Ref>> children) throws IOException {
        long start = spool.length();
        ONE_DIRECTORY.lock();
        try {
            writeTree(ObjectPath.select(challenge, root, children).path());
        } finally {
            ONE_DIRECTORY.unlock();
        }
        openings.add(new Span(start, spool.length()));
    }

    private void writeTree(Ref node) throws IOException {
        if (node.list().isEmpty()) {
            write(Json.bytes(node));
            return;
        }
        open(node);
        String separator = "";
        for (Ref child : node.list()) {
            write(separator);
            separator = ",";
            writeTree(child);
        }
        write("]}");
    }

    /** The directory's own fields, with the start of its list in place of the closing brace. */
    private void open(Ref directory) throws IOException {
        byte[] closed = Json.bytes(directory.expanded(List.of()));
        spool.write(closed, 0, closed.length - 1);
        write(",\"list\":[");
    }

    private void write(String json) throws IOException {
        write(json.getBytes(UTF_8));
    }

    private void write(byte[] json) throws IOException {
        spool.write(json, 0, json.length);
    }
}
