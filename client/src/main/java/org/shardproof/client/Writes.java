package org.shardproof.client;

import java.io.InputStream;
import org.shardproof.client.files.Upload;
import org.shardproof.core.tree.RemotePath;

/** The writes of {@link Storage}, which differ between a volume and a plain allocation. A thumbnail may be empty. */
interface Writes {
    Storage.Stored put(Upload upload, Progress progress);

    Storage.Stored put(InputStream in, byte[] thumbnail, RemotePath path, Progress progress);

    Storage.Synced sync(Upload upload, boolean dryRun, Progress progress);

    Storage.Changed mkdir(RemotePath path);

    Storage.Changed remove(RemotePath path);

    /** {@code to} is as it was typed, since a slash at its end matters. */
    Storage.Changed moveOrCopy(RemotePath from, String to, boolean copy);

    Storage.Changed rollback();
}
