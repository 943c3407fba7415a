package org.shardproof.client.volume.format;

import java.util.List;
import org.shardproof.core.ledger.objects.MinClient;
import org.shardproof.core.ledger.protection.CommitCheck;
import org.shardproof.core.ledger.protection.Protection;
import org.shardproof.core.tree.RemotePath;

/** The top of a volume's tree of objects, as nodes see it. */
public final class ObjectNames {
    public static final RemotePath PACKS = new RemotePath("/shardproof-packs");

    /** The files that version 0.1.0 stored, under new names. */
    public static final RemotePath CONVERTED = new RemotePath("/shardproof-files");

    public static final RemotePath VERSIONS = CommitCheck.VERSIONS;
    public static final RemotePath LEASES = new RemotePath("/shardproof-writes");

    private static final List<RemotePath> ALL =
            List.of(MinClient.PATH, PACKS, CONVERTED, VERSIONS, LEASES, Protection.TOP);

    private ObjectNames() {}

    public static boolean isReserved(RemotePath path) {
        return ALL.contains(path);
    }
}
