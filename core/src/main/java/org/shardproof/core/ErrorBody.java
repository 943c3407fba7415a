package org.shardproof.core;

/** An error on the wire: {@code error} reads {@code code: message}. */
public record ErrorBody(String code, String error) {
    private static final int MESSAGE_CHARS = 600;

    public static ErrorBody of(ShardproofException failure) {
        return new ErrorBody(failure.code().wire(), failure.code().wire() + ": " + shorten(failure.getMessage()));
    }

    /** The error as the receiver throws it, naming the peer that sent it. */
    public ShardproofException toException(String peer) {
        int colon = error.indexOf(": ");
        ErrorCode known = ErrorCode.fromWire(code.isEmpty() ? error.substring(0, Math.max(0, colon)) : code);
        return new ShardproofException(known, peer + ": " + shorten(colon < 0 ? error : error.substring(colon + 2)));
    }

    public static String shorten(String message) {
        return message.length() <= MESSAGE_CHARS
                ? message
                : message.substring(0, message.offsetByCodePoints(MESSAGE_CHARS, -1)) + "...";
    }
}
