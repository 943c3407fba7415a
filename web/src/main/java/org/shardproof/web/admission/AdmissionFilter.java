package org.shardproof.web.admission;

import jakarta.ejb.EJB;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.annotation.WebFilter;
import jakarta.servlet.http.HttpFilter;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.LongConsumer;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ErrorBody;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.auth.Headers;
import org.shardproof.core.config.Setting;
import org.shardproof.core.io.Json;
import org.shardproof.host.NodeHost;
import org.shardproof.web.request.NodeRequest;
import org.shardproof.web.request.RequestBody;
import org.shardproof.web.route.TrafficClass;

/**
 * Applies the limits of each request's {@link TrafficClass}, before JAX-RS or a servlet sees it. The concurrency limits and
 * the wait queue add up to 208 of the server's 256 threads, so some are always left for control requests, which need no permit.
 */
@WebFilter("/*")
public class AdmissionFilter extends HttpFilter {
    private static final long serialVersionUID = 1;
    private static final Logger LOG = Logger.getLogger(AdmissionFilter.class.getName());
    private static final Duration MAX_LAG = Duration.ofSeconds(1);
    private static final Duration MAX_WAIT = Duration.ofSeconds(3);

    /** A Züs client does not ask for a tree again, and commits without a blobber that refused. It waits for 30 s. */
    private static final Duration MAX_LISTING_WAIT = Duration.ofSeconds(25);

    /** Even a proof that arrives fast can be cut off for a new one, or a few endless ones could keep all others out. */
    private static final Duration ANY_LAG = Duration.ofDays(-1);

    /** A body is in memory about four times over while it is parsed, and so is a reply while it is made. */
    private static final long HEAP_BYTES = Runtime.getRuntime().maxMemory() / 16;

    private final transient WaitQueue waitQueue = new WaitQueue(48);
    private final transient Map<TrafficClass, ConcurrencyLimit> limits = Map.of(
            TrafficClass.CLIENT, new ConcurrencyLimit(96, HEAP_BYTES, MAX_LAG, MAX_WAIT),
            TrafficClass.RELAY, new ConcurrencyLimit(32, HEAP_BYTES / 2, MAX_LAG, MAX_WAIT),
            TrafficClass.PROOF, new ConcurrencyLimit(32, 0, ANY_LAG, MAX_WAIT));

    @EJB
    private transient NodeHost host;

    private transient @Nullable RateLimit rate;
    private transient Set<String> nodes = Set.of();
    private long perSecond;

    @Override
    public void init() {
        perSecond = host.nodes().config().settings().get(Setting.REQUESTS_PER_SECOND);
        nodes = host.nodes().config().nodes().keySet();
        rate = new RateLimit(perSecond, System::nanoTime);
    }

    @Override
    protected void doFilter(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
            throws IOException, ServletException {
        RequestCost cost = RequestCost.of(
                request.getMethod(),
                request.getRequestURI(),
                request.getHeader("Transfer-Encoding") == null ? Math.max(0, request.getContentLengthLong()) : -1,
                Objects.requireNonNullElse(request.getHeader(Headers.NUM_BLOCKS), ""));
        ActiveRequest active = new ActiveRequest(waitQueue, System::nanoTime);
        TimedResponse reply = new TimedResponse(response, active);
        ConcurrencyLimit limit = limits.get(cost.traffic());
        try {
            checkRate(cost.traffic(), request);
            RequestBody.checkLength(request.getContentLengthLong(), cost.maxBodyBytes());
            if (limit != null) {
                limit.acquire(active, cost.heapBytes());
                LongConsumer heap = bytes -> limit.reserve(active, bytes, MAX_LISTING_WAIT);
                request.setAttribute(NodeRequest.HEAP, heap);
            }
            chain.doFilter(new TimedRequest(request, response, active, cost.maxBodyBytes()), reply);
            reply.finish();
        } catch (ShardproofException refusal) {
            refuse(refusal, new TimedRequest(request, response, active, 2L * Limits.BODY_BYTES), reply);
        } catch (IOException e) {
            LOG.log(Level.FINE, "the request's body broke off", e);
            reply.setStatus(HttpServletResponse.SC_BAD_REQUEST);
        } finally {
            if (limit != null) {
                limit.release(active);
            }
        }
    }

    /** This machine's own nodes share their address with its other users, so only their clients' requests are counted. */
    private void checkRate(TrafficClass traffic, HttpServletRequest request) {
        String address = request.getRemoteAddr();
        boolean exempt = traffic != TrafficClass.CLIENT
                && (address.equals(request.getLocalAddr()) || address.equals("127.0.0.1"));
        String node = nodeIn(request.getRequestURI(), nodes);
        if (!exempt && !Objects.requireNonNull(rate).allows(traffic + " " + node + " " + senderAt(address))) {
            throw new ShardproofException(
                    ErrorCode.TOO_MANY_REQUESTS,
                    "one address may send " + perSecond + " requests a second to each node");
        }
    }

    /** Empty for the server's own pages and for a name that is not {@code hosted}, so that made-up names share one limit. */
    static String nodeIn(String path, Set<String> hosted) {
        String[] parts = path.split("/", 4);
        return parts.length == 4 && parts[1].equals("nodes") && hosted.contains(parts[2]) ? parts[2] : "";
    }

    /** One subscriber has a whole IPv6 network of 64 bits. The JDK writes all eight groups. */
    static String senderAt(String address) {
        return address.replaceFirst("^((?:\\p{XDigit}+:){4}).*", "$1");
    }

    private static void refuse(ShardproofException refusal, TimedRequest request, TimedResponse reply)
            throws IOException {
        boolean busy = refusal.code() != ErrorCode.LIMIT_EXCEEDED;
        byte[] body = Json.bytes(ErrorBody.of(refusal));
        reply.setStatus(busy ? 429 : HttpServletResponse.SC_BAD_REQUEST);
        reply.setHeader(Headers.ERROR_CODE, refusal.code().wire());
        if (busy) {
            reply.setHeader("Retry-After", "1");
        }
        reply.setContentType("application/json");
        reply.setContentLength(body.length);
        reply.getOutputStream().write(body);
        reply.flushBuffer();
        if (!busy) {
            drain(request);
        }
        reply.finish();
    }

    /** The server closes the connection after a 400, and a client that is still sending would miss the reason. */
    private static void drain(TimedRequest request) {
        try {
            request.getInputStream().transferTo(OutputStream.nullOutputStream());
        } catch (IOException | ShardproofException e) {
            LOG.log(Level.FINE, "a refused body was not read to its end", e);
        }
    }
}
