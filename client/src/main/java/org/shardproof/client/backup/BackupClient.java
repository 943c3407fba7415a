package org.shardproof.client.backup;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Enumeration;
import java.util.List;
import org.shardproof.client.http.NodeEndpoint;
import org.shardproof.client.http.Request;
import org.shardproof.core.Limits;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.backup.BackupCopy;
import org.shardproof.core.ledger.backup.BackupId;

/** A blobber's routes for the copies that it keeps of the ledger's backups. */
public final class BackupClient {
    private static final String ROUTE = "/v1/ledger-backups";
    private static final Duration TRANSFER_TIMEOUT = Duration.ofMinutes(2);

    /** The blobber reads the whole file back before it answers for the last part. */
    private static final Duration LAST_PART_TIMEOUT = Duration.ofMinutes(20);

    private final NodeEndpoint endpoint;

    public BackupClient(NodeEndpoint endpoint) {
        this.endpoint = endpoint;
    }

    /** Returns once the blobber has the whole file on its disk. */
    public void upload(BackupCopy copy, Path file) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            for (long offset = 0; offset < copy.size(); offset += BackupCopy.TRANSFER_BYTES) {
                boolean last = offset + BackupCopy.TRANSFER_BYTES >= copy.size();
                endpoint.sendSigned(new Request("POST", ROUTE)
                        .field("copy", Json.text(copy))
                        .field("offset", Long.toString(offset))
                        .file("uploadFile", in.readNBytes(BackupCopy.TRANSFER_BYTES))
                        .timeout(last ? LAST_PART_TIMEOUT : TRANSFER_TIMEOUT));
            }
        }
    }

    List<BackupId> list(Hash tag) {
        return endpoint.call(
                        new Request("GET", ROUTE)
                                .query("tag", tag)
                                .replyLimit(Limits.SMALL_BODY_BYTES)
                                .timeout(Duration.ofSeconds(10)),
                        BackupCopy.Listing.class)
                .backups();
    }

    /** Fetches each part when the reader comes to it. */
    @SuppressWarnings("JdkObsolete") // SequenceInputStream takes nothing else.
    InputStream download(Hash tag, BackupId id) {
        return new SequenceInputStream(new Enumeration<InputStream>() {
            private long offset;

            @Override
            public boolean hasMoreElements() {
                return offset >= 0;
            }

            @Override
            public InputStream nextElement() {
                byte[] part = endpoint.sendOnce(new Request("GET", ROUTE + "/part")
                        .query("tag", tag)
                        .query("name", id.name())
                        .query("offset", offset)
                        .timeout(TRANSFER_TIMEOUT));
                offset = part.length == BackupCopy.TRANSFER_BYTES ? offset + part.length : -1;
                return new ByteArrayInputStream(part);
            }
        });
    }
}
