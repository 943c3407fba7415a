package org.shardproof.core;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** An expected failure, with a one-line message that is fit to show to a user. */
public class ShardproofException extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final ErrorCode code;

    public ShardproofException(ErrorCode code, String message) {
        this(code, message, null);
    }

    public ShardproofException(ErrorCode code, String message, @Nullable Throwable cause) {
        super(message, cause);
        this.code = code;
    }

    public ErrorCode code() {
        return code;
    }

    @Override
    public String getMessage() {
        return String.valueOf(super.getMessage());
    }

    public static void require(boolean condition, ErrorCode code, String message) {
        if (!condition) {
            throw new ShardproofException(code, message);
        }
    }

    /** Empty if the read fails with {@code NOT_FOUND}. */
    public static <T> Optional<T> ifFound(Supplier<T> read) {
        try {
            return Optional.of(read.get());
        } catch (ShardproofException e) {
            if (e.code() != ErrorCode.NOT_FOUND) {
                throw e;
            }
            return Optional.empty();
        }
    }

    /** Describes a file error as "cannot {@code action}: reason"; the JDK's own messages often give only a path. */
    public static ShardproofException io(String action, IOException cause) {
        return new ShardproofException(
                cause instanceof NoSuchFileException ? ErrorCode.NOT_FOUND : ErrorCode.IO_ERROR,
                "cannot " + action + ": " + reason(cause),
                cause);
    }

    public static String reason(IOException cause) {
        if (cause instanceof NoSuchFileException) {
            return "no such file or directory";
        } else if (cause instanceof AccessDeniedException) {
            return "permission denied";
        } else if (cause instanceof FileAlreadyExistsException exists) {
            return exists.getFile() + " is in the way";
        } else if (cause instanceof FileSystemException system && system.getReason() != null) {
            return system.getReason();
        }
        return Objects.requireNonNullElse(cause.getMessage(), cause.getClass().getSimpleName());
    }
}
