package org.shardproof.client.http;

import java.net.http.HttpRequest;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Flow;
import java.util.concurrent.SubmissionPublisher;

/** A request's body, sent from its arrays. The JDK's publishers would first copy each into small buffers. */
record PartsBody(List<byte[]> parts) implements HttpRequest.BodyPublisher {
    /** A socket copies all of a buffer at each try to write it. */
    private static final int SLICE_BYTES = 256 << 10;

    @Override
    public long contentLength() {
        return parts.stream().mapToLong(part -> part.length).sum();
    }

    @Override
    public void subscribe(Flow.Subscriber<? super ByteBuffer> subscriber) {
        List<ByteBuffer> slices = new ArrayList<>();
        for (byte[] part : parts) {
            for (int at = 0; at < part.length; at += SLICE_BYTES) {
                slices.add(ByteBuffer.wrap(part, at, Math.min(SLICE_BYTES, part.length - at)));
            }
        }
        // It has room for all of them, so nothing here waits.
        try (SubmissionPublisher<ByteBuffer> publisher = new SubmissionPublisher<>(Runnable::run, slices.size() + 1)) {
            publisher.subscribe(subscriber);
            slices.forEach(publisher::submit);
        }
    }
}
