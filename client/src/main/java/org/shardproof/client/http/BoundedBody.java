package org.shardproof.client.http;

import static java.util.Objects.requireNonNull;

import java.net.http.HttpResponse;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Flow;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/** Collects a reply up to a limit. It copies: a slice of one byte would keep the whole buffer that it came in alive. */
final class BoundedBody implements HttpResponse.BodySubscriber<byte[]> {
    /** Room is made beforehand for a declared length, up to that of a download's window. */
    private static final int TRUSTED_BYTES = 2 << 20;

    private final CompletableFuture<byte[]> whole = new CompletableFuture<>();
    private final int limit;
    private Flow.@Nullable Subscription subscription;
    private byte[] bytes;
    private int received;

    BoundedBody(int limit, long declared) {
        this.limit = limit;
        this.bytes = new byte[(int) Math.max(0, Math.min(declared, Math.min(limit, TRUSTED_BYTES)))];
    }

    @Override
    public CompletionStage<byte[]> getBody() {
        return whole;
    }

    @Override
    public void onSubscribe(Flow.Subscription given) {
        subscription = given;
        given.request(Long.MAX_VALUE);
    }

    @Override
    public void onNext(List<ByteBuffer> buffers) {
        long needed =
                received + buffers.stream().mapToLong(ByteBuffer::remaining).sum();
        if (needed > limit) {
            onError(new ShardproofException(ErrorCode.LIMIT_EXCEEDED, "the reply is longer than " + limit + " bytes"));
            requireNonNull(subscription).cancel();
            return;
        }
        if (needed > bytes.length) {
            bytes = Arrays.copyOf(bytes, (int) Math.min(limit, Math.max(needed, 2L * bytes.length)));
        }
        for (ByteBuffer buffer : buffers) {
            int count = buffer.remaining();
            buffer.get(bytes, received, count);
            received += count;
        }
    }

    @Override
    public void onError(Throwable failure) {
        whole.completeExceptionally(failure);
    }

    @Override
    public void onComplete() {
        whole.complete(received == bytes.length ? bytes : Arrays.copyOf(bytes, received));
    }
}
