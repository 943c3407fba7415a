package org.shardproof.web.request;

import java.io.IOException;
import java.io.InputStream;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/** A body that has not been read yet. {@code length} is negative when the sender gave none. */
public record RequestBody(InputStream stream, long length, long limit) {
    public byte[] readAll() {
        checkLength(length, limit);
        try {
            byte[] bytes = stream.readNBytes(Math.toIntExact(limit + 1));
            checkLength(bytes.length, limit);
            return bytes;
        } catch (IOException e) {
            throw brokeOff(e);
        }
    }

    public static void checkLength(long length, long limit) {
        if (length > limit) {
            throw new ShardproofException(
                    ErrorCode.LIMIT_EXCEEDED, "the request's body is longer than " + limit + " bytes");
        }
    }

    public static ShardproofException brokeOff(IOException cause) {
        return new ShardproofException(ErrorCode.INVALID_PARAMETERS, "the request's body broke off", cause);
    }
}
