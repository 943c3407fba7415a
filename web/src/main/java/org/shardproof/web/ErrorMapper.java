package org.shardproof.web;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.ws.rs.WebApplicationException;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.ext.ExceptionMapper;
import jakarta.ws.rs.ext.Provider;
import java.io.IOException;
import java.io.OutputStream;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.shardproof.core.ErrorBody;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.auth.Headers;
import org.shardproof.core.io.Json;

/** Every failure leaves as {@code {code, error}}, and no stack trace leaves at all. */
@Provider
public class ErrorMapper implements ExceptionMapper<RuntimeException> {
    private static final Logger LOG = Logger.getLogger(ErrorMapper.class.getName());
    private static final int DRAINED_BYTES = 8 << 20;

    @Context
    private HttpServletRequest request;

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
        }
        LOG.log(Level.SEVERE, "a request failed unexpectedly", exception);
        return reply(
                500,
                new ShardproofException(
                        ErrorCode.INTERNAL_ERROR, "the node failed unexpectedly; its log has the cause"));
    }

    private static int statusOf(ErrorCode code) {
        if (code == ErrorCode.UNAVAILABLE || code == ErrorCode.TIMED_OUT) {
            return 503;
        }
        return code == ErrorCode.IO_ERROR || code == ErrorCode.INTERNAL_ERROR ? 500 : 400;
    }

    private static Response reply(int status, ShardproofException failure) {
        return Response.status(status)
                .type(MediaType.APPLICATION_JSON_TYPE)
                .header(Headers.ERROR_CODE, failure.code().wire())
                .entity(Json.bytes(ErrorBody.of(failure)))
                .build();
    }

    /** The server closes the connection after an error, and a client that is still sending would miss the reason. */
    private void drainBody() {
        long length = request.getContentLengthLong();
        if (length > 0 && length <= DRAINED_BYTES) {
            try {
                request.getInputStream().transferTo(OutputStream.nullOutputStream());
            } catch (IOException | IllegalStateException e) {
                LOG.log(Level.FINE, "the client went away", e);
            }
        }
    }
}
