package org.shardproof.client.files;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.shardproof.client.files.local.LocalFile;
import org.shardproof.client.files.local.LocalScan;
import org.shardproof.client.files.local.Stamps;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.tree.RemotePath;

/** One put or sync of local files. {@code thumbnail} may be empty. */
public record Upload(LocalScan scan, UploadRules rules, Stamps stamps, byte[] thumbnail) {
    public static byte[] readThumbnail(Path image) {
        try (InputStream in = Files.newInputStream(image)) {
            byte[] bytes = in.readNBytes(Limits.THUMBNAIL_BYTES + 1);
            ShardproofException.require(
                    bytes.length > 0 && bytes.length <= Limits.THUMBNAIL_BYTES,
                    ErrorCode.LIMIT_EXCEEDED,
                    "cannot use " + image + ": a thumbnail is 1 byte to " + (Limits.THUMBNAIL_BYTES >> 20) + " MiB");
            return bytes;
        } catch (IOException e) {
            throw ShardproofException.io("read " + image, e);
        }
    }

    /** A command that fails at the start of a pipe gives no input, and the shell hides its failure. */
    public static void checkStreamMayReplace(RemotePath path, long size, long storedSize) {
        ShardproofException.require(
                size > 0 || storedSize == 0,
                ErrorCode.INVALID_OPERATION,
                "the input is empty, so " + path + " was left as it is; to empty it, put an empty file there");
    }

    public LocalFile top() {
        return scan.top();
    }
}
