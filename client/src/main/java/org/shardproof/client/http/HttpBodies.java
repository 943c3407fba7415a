package org.shardproof.client.http;

import static org.shardproof.core.io.DurableFiles.SLICE_BYTES;

import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.apache.hc.core5.http.ClassicHttpResponse;
import org.apache.hc.core5.http.HttpEntity;
import org.apache.hc.core5.http.HttpStatus;
import org.apache.hc.core5.http.io.entity.EntityTemplate;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.io.DurableFiles;

/** Writes a request's body and reads a reply's, within the exchange's limit. Both go in slices: see {@link DurableFiles#SLICE_BYTES}. */
final class HttpBodies {
    /** A declared length is allocated beforehand, up to this. */
    private static final int TRUSTED_BYTES = 1 << 20;

    private HttpBodies() {}

    static HttpEntity entityOf(Transport.Exchange exchange) {
        long length = lengthOf(exchange);
        return new EntityTemplate(length, null, null, out -> write(exchange, out));
    }

    /** Reading a reply to its end gives the connection back to the pool. */
    static Transport.Reply read(ClassicHttpResponse response, Transport.Exchange exchange) throws IOException {
        HttpEntity entity = response.getEntity();
        if (entity == null) {
            return new Transport.Reply(response.getCode(), new byte[0]);
        }
        byte[] tail = exchange.replyTail();
        long before = entity.getContentLength() - tail.length;
        if (response.getCode() != HttpStatus.SC_OK
                || tail.length == 0
                || before < 0
                || entity.getContentLength() > exchange.replyLimit()) {
            return new Transport.Reply(response.getCode(), readUpTo(exchange.replyLimit(), entity));
        }
        try (DataInputStream in = new DataInputStream(entity.getContent())) {
            return new Transport.Reply(response.getCode(), fill(new byte[(int) before], in), fill(tail, in));
        }
    }

    private static long lengthOf(Transport.Exchange exchange) {
        Path file = exchange.bodyFile();
        try {
            return file != null
                    ? Files.size(file)
                    : exchange.body().stream().mapToLong(part -> part.length).sum();
        } catch (IOException e) {
            throw ShardproofException.io("read the request's body", e);
        }
    }

    private static void write(Transport.Exchange exchange, OutputStream out) throws IOException {
        Path file = exchange.bodyFile();
        if (file != null) {
            Files.copy(file, out);
        }
        for (byte[] part : exchange.body()) {
            for (int at = 0; at < part.length; at += SLICE_BYTES) {
                out.write(part, at, Math.min(SLICE_BYTES, part.length - at));
            }
        }
    }

    private static byte[] fill(byte[] bytes, DataInputStream in) throws IOException {
        for (int at = 0; at < bytes.length; at += SLICE_BYTES) {
            in.readFully(bytes, at, Math.min(SLICE_BYTES, bytes.length - at));
        }
        return bytes;
    }

    /** The stream is not closed, which would read an endless reply to its end. */
    private static byte[] readUpTo(int limit, HttpEntity entity) throws IOException {
        InputStream in = entity.getContent();
        byte[] bytes = new byte[(int) Math.max(0, Math.min(entity.getContentLength(), Math.min(limit, TRUSTED_BYTES)))];
        int received = 0;
        while (true) {
            if (received == bytes.length) {
                int next = in.read();
                if (next < 0) {
                    return bytes;
                } else if (received == limit) {
                    throw new ShardproofException(
                            ErrorCode.LIMIT_EXCEEDED, "the reply is longer than " + limit + " bytes");
                }
                bytes = Arrays.copyOf(bytes, (int) Math.min(limit, 2L * received + 1024));
                bytes[received++] = (byte) next;
            } else {
                int count = in.read(bytes, received, Math.min(SLICE_BYTES, bytes.length - received));
                if (count < 0) {
                    return Arrays.copyOf(bytes, received);
                }
                received += count;
            }
        }
    }
}
