package org.shardproof.cli.home;

import java.nio.file.Path;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.io.Json;

/** The JSON files in a home, each of which states its format. */
public final class StoredJson {
    private record Header(int format) {}

    private StoredJson() {}

    /** The format comes first, because a newer one may give the other fields other types. */
    public static <T> T read(Path file, int knownFormat, Class<T> type) {
        int format = Json.parse(file, Header.class).format();
        ShardproofException.require(format > 0, ErrorCode.INVALID_PARAMETERS, file + ": format is missing");
        ShardproofException.require(
                format == knownFormat,
                ErrorCode.UNSUPPORTED_FORMAT,
                file + " has format " + format + ", but this program reads format " + knownFormat
                        + "; use a newer one");
        return Json.parse(file, type);
    }
}
