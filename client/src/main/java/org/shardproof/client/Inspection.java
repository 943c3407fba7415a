package org.shardproof.client;

import java.util.List;
import java.util.function.Consumer;
import org.shardproof.client.node.BlobberClient;
import org.shardproof.core.Limits;
import org.shardproof.core.blobber.BlobberReplies;
import org.shardproof.core.blobber.RefsQuery;
import org.shardproof.core.io.Json;
import org.shardproof.core.tree.RemotePath;

/** One blobber's own account of its slot, for diagnosis. Nothing in it is verified. */
public enum Inspection {
    META,
    LIST,
    REFS,
    OBJECT_TREE,
    REFERENCE_PATH,
    MARKERS;

    private static final int PAGE = 100;

    /** Hands over each reply as JSON: one, or one for each page. */
    void run(BlobberClient blobber, RemotePath path, Consumer<String> replies) {
        switch (this) {
            case META -> replies.accept(Json.text(blobber.meta(path, "")));
            case LIST -> list(blobber, path, replies);
            case REFS -> refs(blobber, path, replies);
            case OBJECT_TREE -> replies.accept(Json.text(blobber.objectTree(path)));
            case REFERENCE_PATH -> replies.accept(Json.text(blobber.referencePath(List.of(path))));
            case MARKERS -> replies.accept(Json.text(blobber.latestMarkers()));
        }
    }

    private static void list(BlobberClient blobber, RemotePath path, Consumer<String> replies) {
        int shown = PAGE;
        for (int offset = 0; shown == PAGE && offset < Limits.DIRECTORY_ENTRIES; offset += PAGE) {
            BlobberReplies.Listing page = blobber.list(path, offset, PAGE, "");
            replies.accept(Json.text(page));
            shown = page.list().size();
        }
    }

    private static void refs(BlobberClient blobber, RemotePath path, Consumer<String> replies) {
        RemotePath after = RemotePath.NONE;
        while (true) {
            BlobberReplies.Refs page = blobber.refs(path, new RefsQuery(false, "", 0, PAGE * 10L, after, 0, 0), "");
            replies.accept(Json.text(page));
            if (page.totalPages() <= 1 || page.offsetPath().compareTo(after) <= 0) {
                return;
            }
            after = page.offsetPath();
        }
    }
}
