package org.shardproof.core;

import java.util.Arrays;
import java.util.Locale;

/** Why an operation was refused or failed. The lower-case name is the {@code code} on the wire. */
public enum ErrorCode {
    INVALID_PARAMETERS,
    INVALID_SIGNATURE,
    INVALID_OPERATION,
    INVALID_NONCE,
    /** The transaction is on disk, and waits for its round. */
    PENDING,
    INVALID_AUTHTICKET,
    /** The blobber charges for reads, and the connection has bought too few blocks. */
    NOT_ENOUGH_TOKENS,
    STALE_READ_MARKER,
    INSUFFICIENT_BALANCE,
    NOT_ADMITTED,
    ALLOCATION_EXPIRED,
    /** The allocation's protection forbids it, at least until a notice is due. */
    PROTECTED,
    UNSUPPORTED_SIGNATURE_SCHEME,
    UNSUPPORTED_FORMAT,
    LIMIT_EXCEEDED,
    /** The node is busy, and has done nothing. Our client waits and asks again, and in the end reports {@link #UNAVAILABLE}. */
    TOO_MANY_REQUESTS,
    NOT_FOUND,
    /** What a Züs client expects of {@code file/refs} in place of {@link #NOT_FOUND}. */
    INVALID_PATH,
    DUPLICATE_FILE,
    DIRECTORY_EXISTS,
    WRITE_MARKER_VERIFICATION_FAILED,
    ALLOCATION_ROOT_MISMATCH,
    FILE_META_ROOT_MISMATCH,
    SHARD_ROOT_MISMATCH,
    CHAIN_HASH_MISMATCH,
    INVALID_CHAIN_SIZE,
    MAX_ALLOCATION_SIZE,
    /** Somebody else changed the allocation first; the operation can be tried again. */
    CONFLICT,
    SHARD_MISSING,
    /** Bytes did not match the hash that covers them. */
    CORRUPT_DATA,
    TOO_FEW_SHARDS,
    TOO_FEW_BLOBBERS,
    /** A node could not be reached, or is stopped. */
    UNAVAILABLE,
    /** The command needs a network or a node that its user has not started. */
    NOT_RUNNING,
    TIMED_OUT,
    IO_ERROR,
    INTERNAL_ERROR;

    public String wire() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** A code that this version does not know reads as {@link #INTERNAL_ERROR}. */
    public static ErrorCode fromWire(String code) {
        return Arrays.stream(values())
                .filter(known -> known.wire().equals(code))
                .findFirst()
                .orElse(INTERNAL_ERROR);
    }
}
