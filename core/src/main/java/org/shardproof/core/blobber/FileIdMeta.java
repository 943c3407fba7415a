package org.shardproof.core.blobber;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Map;
import org.shardproof.core.tree.RemotePath;

/** A commit's {@code file_id_meta}: the id that the client chose for each new path. */
public record FileIdMeta(@JsonValue Map<RemotePath, String> ids) {

    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    public FileIdMeta {}
}
