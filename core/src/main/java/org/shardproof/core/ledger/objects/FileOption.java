package org.shardproof.core.ledger.objects;

import java.util.Locale;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/** What an allocation lets its owner do. Each is one bit of {@code file_options}, from the lowest. */
public enum FileOption {
    UPLOAD(1),
    DELETE(2),
    UPDATE(4),
    MOVE(8),
    COPY(16),
    RENAME(32);

    public static final int ALL = 63;

    private final int bit;

    FileOption(int bit) {
        this.bit = bit;
    }

    public void checkAllowedBy(int fileOptions) {
        ShardproofException.require(
                (fileOptions & bit) != 0,
                ErrorCode.INVALID_OPERATION,
                "the allocation's file options do not allow " + name().toLowerCase(Locale.ROOT));
    }
}
