package org.shardproof.web.provider;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.ws.rs.ProcessingException;
import jakarta.ws.rs.WebApplicationException;
import jakarta.ws.rs.container.ResourceInfo;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.ext.ExceptionMapper;
import jakarta.ws.rs.ext.Provider;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Optional;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.shardproof.core.ErrorBody;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.auth.Headers;
import org.shardproof.core.io.Json;
import org.shardproof.web.request.RequestBody;
import org.shardproof.web.route.Defaults;
import org.shardproof.web.route.ErrorFormat;

/** Turns every failure into a reply in the route's {@link ErrorFormat}. No reply has a stack trace. */
@Provider
public class ErrorMapper implements ExceptionMapper<RuntimeException> {
    private static final Logger LOG = Logger.getLogger(ErrorMapper.class.getName());
    private static final int DRAINED_BYTES = 8 << 20;

    private record MessageOnly(String error) {}

    @Context
    private HttpServletRequest http;

    @Context
    private ResourceInfo resource;

    @Override
    public Response toResponse(RuntimeException exception) {
        drainBody();
        if (exception instanceof ShardproofException failure) {
            return reply(statusOf(failure.code()), failure);
        } else if (exception instanceof WebApplicationException routing) {
            int status = routing.getResponse().getStatus();
            return reply(
                    status,
                    new ShardproofException(
                            status == 404 ? ErrorCode.NOT_FOUND : ErrorCode.INVALID_OPERATION, "no such route"));
        } else if (exception instanceof ProcessingException && exception.getCause() instanceof IOException cause) {
            // Jersey reads a body's first byte itself, to see whether there is one.
            return reply(400, RequestBody.brokeOff(cause));
        }
        LOG.log(Level.SEVERE, "a request failed unexpectedly", exception);
        return reply(
                500,
                new ShardproofException(
                        ErrorCode.INTERNAL_ERROR, "the node failed unexpectedly; its log has the cause"));
    }

    private int statusOf(ErrorCode code) {
        return switch (code) {
            case NOT_FOUND -> format().notFoundStatus();
            case TOO_MANY_REQUESTS -> 429;
            case UNAVAILABLE, TIMED_OUT -> 503;
            case IO_ERROR, INTERNAL_ERROR -> 500;
            default -> 400;
        };
    }

    private ErrorFormat format() {
        return Optional.ofNullable(resource.getResourceMethod())
                .map(method -> method.getAnnotation(ErrorFormat.class))
                .orElse(Defaults.ERROR_FORMAT);
    }

    private Response reply(int status, ShardproofException failure) {
        ErrorBody body = ErrorBody.of(failure);
        Response.ResponseBuilder reply = Response.status(status)
                .type(MediaType.APPLICATION_JSON_TYPE)
                .header(Headers.ERROR_CODE, body.code())
                .header("Retry-After", status == 429 ? 1 : null)
                .header("X-Content-Type-Options", "nosniff");
        return switch (format().value()) {
            case JSON -> reply.entity(Json.bytes(body)).build();
            case JSON_WITHOUT_CODE ->
                reply.entity(Json.bytes(new MessageOnly(body.error()))).build();
            case TEXT ->
                reply.type("text/plain; charset=UTF-8")
                        .entity(body.error().getBytes(UTF_8))
                        .build();
        };
    }

    /** The server closes the connection after an error, and a client that is still sending would miss the reason. */
    private void drainBody() {
        long length = http.getContentLengthLong();
        if (length > 0 && length <= DRAINED_BYTES) {
            try {
                http.getInputStream().transferTo(OutputStream.nullOutputStream());
            } catch (IOException | IllegalStateException | ShardproofException e) {
                LOG.log(Level.FINE, "the client went away", e);
            }
        }
    }
}
