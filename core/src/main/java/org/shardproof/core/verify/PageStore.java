package org.shardproof.core.verify;

import java.util.List;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;

/** One copy of an allocation's record of checks. Its pages are sealed by the owner, never change, and are named by their SHA-256. */
public interface PageStore {
    int PAGE_BYTES = 1 << 20;

    record Listing(List<Hash> pages) {}

    List<Hash> list();

    /** Throws {@code NOT_FOUND} if there is no such page. */
    byte[] read(Hash name);

    void add(byte[] page);

    void remove(List<Hash> names);

    static Hash nameOf(byte[] page) {
        return Hash.of(Hashes.sha256(page));
    }
}
