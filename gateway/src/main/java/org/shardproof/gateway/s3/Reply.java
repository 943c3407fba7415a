package org.shardproof.gateway.s3;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.lang.System.Logger.Level;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.eclipse.jetty.http.HttpException;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.io.EofException;
import org.eclipse.jetty.server.Response;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.http.Parallel;
import org.shardproof.core.ShardproofException;
import org.shardproof.gateway.buckets.Checksum;
import org.shardproof.gateway.buckets.ObjectEdits;
import org.shardproof.gateway.buckets.S3Error;
import org.shardproof.gateway.buckets.S3Exception;
import org.shardproof.gateway.buckets.StoredObject;

/** The answer to one request. Its writes wait until they are done. */
final class Reply {
    /** Clients give up after 30 seconds of silence. */
    private static final Duration SILENCE = Duration.ofSeconds(5);

    private final Response http;
    private final String id = HexFormat.of()
            .withUpperCase()
            .toHexDigits(ThreadLocalRandom.current().nextLong());
    private final Map<String, String> lasting = new HashMap<>();
    private boolean stalling;

    Reply(Response http) {
        this.http = http;
        headerEvenOnError("x-amz-request-id", id);
    }

    Reply status(int status) {
        http.setStatus(status);
        return this;
    }

    /** Sets nothing for null, or once the headers have left. */
    Reply header(String name, @Nullable Object value) {
        if (value != null && !http.isCommitted()) {
            http.getHeaders().put(name, value.toString());
        }
        return this;
    }

    void headerEvenOnError(String name, String value) {
        lasting.put(name, value);
        header(name, value);
    }

    Reply checksum(@Nullable Checksum checksum) {
        return checksum == null
                ? this
                : header(checksum.algorithm().header(), checksum.value())
                        .header("x-amz-checksum-type", checksum.type());
    }

    /** For a new object, of which S3 names no null version. */
    Reply created(ObjectEdits.Written written) {
        return written.object().versionId().equals(StoredObject.NULL_VERSION) ? this : version(written.object(), true);
    }

    Reply version(StoredObject object, boolean versioned) {
        return header("x-amz-version-id", versioned ? object.versionId() : null);
    }

    void write(byte[] bytes, int offset, int length) throws IOException {
        Content.Sink.write(http, false, ByteBuffer.wrap(bytes, offset, length));
    }

    void send(String type, String text) throws IOException {
        byte[] bytes = text.getBytes(UTF_8);
        header("Content-Type", type).header("Content-Length", bytes.length);
        Content.Sink.write(http, true, ByteBuffer.wrap(bytes));
    }

    void send(Xml xml) throws IOException {
        send("application/xml", (stalling ? "" : Xml.DECLARATION) + xml.finish());
    }

    /**
     * Waits for work that may take long. After a while it sends a 200 and then spaces, as S3 does, so the result or the error can only
     * follow as XML.
     */
    <T> T await(Callable<T> work) throws IOException {
        FutureTask<T> task = new FutureTask<>(work);
        // Not in the server's pool, all of whose threads may be waiting here.
        new Thread(task, "s3-work").start();
        while (true) {
            try {
                return task.get(SILENCE.toMillis(), TimeUnit.MILLISECONDS);
            } catch (TimeoutException e) {
                byte[] filler = (stalling ? " " : Xml.DECLARATION).getBytes(UTF_8);
                header("Content-Type", "application/xml");
                stalling = true;
                write(filler, 0, filler.length);
            } catch (ExecutionException e) {
                return Parallel.await(task);
            } catch (InterruptedException e) {
                throw Parallel.interrupted(e);
            }
        }
    }

    /** Throws if the answer has begun, so that the connection is cut and no part passes for the whole. */
    void fail(Exception failure) throws IOException {
        S3Exception refusal = refusalFor(failure);
        if (!http.isCommitted()) {
            http.reset();
            lasting.forEach(this::header);
            status(refusal.error().status());
        } else if (!stalling) {
            throw new EofException(failure);
        }
        send(new Xml()
                .open("Error")
                .add("Code", refusal.error().code())
                .add("Message", refusal.getMessage())
                .add("RequestId", id));
    }

    /** No failure of the volume is a 404, which a client would take for proof that the object is gone. */
    private static S3Exception refusalFor(Exception failure) {
        if (failure instanceof S3Exception refusal) {
            return refusal;
        } else if (failure instanceof IOException || failure instanceof HttpException) {
            return failure.getCause() instanceof TimeoutException
                    ? S3Error.REQUEST_TIMEOUT.because("The connection was idle for too long")
                    : S3Error.INCOMPLETE_BODY.because("The body broke off");
        } else if (failure instanceof ShardproofException known) {
            S3Error error =
                    switch (known.code()) {
                        case TOO_MANY_REQUESTS -> S3Error.SLOW_DOWN;
                        case MAX_ALLOCATION_SIZE -> S3Error.INSUFFICIENT_STORAGE;
                        case DUPLICATE_FILE, DIRECTORY_EXISTS -> S3Error.INVALID_REQUEST;
                        case TOO_FEW_SHARDS, TOO_FEW_BLOBBERS, UNAVAILABLE, TIMED_OUT, CONFLICT ->
                            S3Error.SERVICE_UNAVAILABLE;
                        default -> S3Error.INTERNAL_ERROR;
                    };
            System.getLogger(Reply.class.getName()).log(Level.WARNING, "an S3 request failed: " + known.getMessage());
            return error.because(known.getMessage());
        }
        System.getLogger(Reply.class.getName()).log(Level.ERROR, "an S3 request failed", failure);
        return S3Error.INTERNAL_ERROR.because("The gateway failed; its log has the cause");
    }
}
