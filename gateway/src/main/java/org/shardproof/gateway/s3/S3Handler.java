package org.shardproof.gateway.s3;

import java.io.IOException;
import java.time.Clock;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;
import org.shardproof.client.volume.live.LiveVolume;
import org.shardproof.gateway.Gateway;
import org.shardproof.gateway.buckets.Keys;
import org.shardproof.gateway.buckets.PartHashes;
import org.shardproof.gateway.buckets.Rights;
import org.shardproof.gateway.keys.AccessKeys;

/** Serves a volume over S3, and the gateway's metrics. */
public final class S3Handler extends Handler.Abstract {
    /** No new bucket can have that name. */
    private static final String METRICS = "/-/metrics";

    private final LiveVolume volume;
    private final Authenticator authenticator;
    private final Gateway gateway;
    private final List<String> domains;
    private final PartHashes partHashes = new PartHashes();

    /** A request to BUCKET.DOMAIN is for that bucket. {@code localhost} is always among the domains. */
    public S3Handler(LiveVolume volume, AccessKeys keys, Gateway gateway, Clock clock, List<String> domains) {
        this.volume = volume;
        this.authenticator = new Authenticator(keys, clock);
        this.gateway = gateway;
        this.domains = Stream.concat(
                        domains.stream().map(domain -> domain.toLowerCase(Locale.ROOT)), Stream.of("localhost"))
                .toList();
    }

    @Override
    public boolean handle(Request http, Response response, Callback callback) {
        // Waiting for the volume is not idleness. A read or a write that stalls still times out.
        http.addIdleTimeoutListener(timeout -> false);
        Reply reply = new Reply(response);
        try {
            answerOrRefuse(http, reply);
            callback.succeeded();
        } catch (IOException e) {
            callback.failed(e);
        }
        return true;
    }

    private void answerOrRefuse(Request http, Reply reply) throws IOException {
        try {
            S3Request request = S3Request.of(http, domains);
            if (request.hostBucket().isEmpty() && request.path().equals(METRICS) && request.reads()) {
                metrics(request, reply);
            } else {
                answer(request, http, reply);
            }
        } catch (IOException | RuntimeException e) {
            reply.fail(e);
        }
    }

    private void answer(S3Request request, Request http, Reply reply) throws IOException {
        Authenticator.Caller caller = authenticator.authenticate(request);
        Routes.Operation operation = Routes.find(request);
        Rights rights = new Rights(caller.key(), request.bucket());
        if (!request.key().isEmpty()) {
            rights.requireRead(Keys.check(request.key()));
        } else if (!request.bucket().isEmpty()) {
            rights.requireSee();
        }
        if (!request.reads()) {
            rights.requireWriter();
        }
        operation.run(new Call(
                request,
                new Payload(request, http, caller.chain()),
                reply,
                rights,
                volume,
                gateway.uploads(),
                partHashes));
    }

    private void metrics(S3Request request, Reply reply) throws IOException {
        if (authenticator.hasPassword(request)) {
            reply.send(
                    "text/plain; version=0.0.4; charset=utf-8",
                    gateway.metrics().text());
        } else {
            reply.status(HttpStatus.UNAUTHORIZED_401)
                    .header("WWW-Authenticate", "Basic realm=\"an access key and its secret\"");
        }
    }
}
