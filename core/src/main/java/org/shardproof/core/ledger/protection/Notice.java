package org.shardproof.core.ledger.protection;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;

/**
 * The owner's word that one object is to be removed or replaced, or that the allocation is to be cancelled. It is the name of an
 * empty directory. It names the object's content too, so that it covers nothing that is stored there later.
 *
 * @param given when the period began to run, in seconds
 * @param subject the object's lookup hash, or empty for the allocation
 * @param content the file's hash, or empty for a directory
 */
public record Notice(long given, Hash subject, Hash content, long bytes) {
    private static final String CANCEL = "cancel";
    private static final Pattern NAME = Pattern.compile("([0-9a-f]{64})\\.([0-9a-f]{0,64})\\.(0|[1-9][0-9]{0,17})");

    public static Notice ofCancel(long given) {
        return new Notice(given, Hash.NONE, Hash.NONE, 0);
    }

    public static Notice of(long given, AllocationId allocationId, ObjectRecord object) {
        return new Notice(
                given, object.path().lookupHash(allocationId), object.actualFileHash(), object.actualFileSize());
    }

    static Notice parse(RemotePath path) {
        long given = Protection.number(path.parent().name());
        if (path.name().equals(CANCEL)) {
            return ofCancel(given);
        }
        Matcher parts = NAME.matcher(path.name());
        Protection.expectWellFormed(parts.matches());
        return new Notice(given, new Hash(parts.group(1)), new Hash(parts.group(2)), Long.parseLong(parts.group(3)));
    }

    public boolean isOfCancel() {
        return subject.isEmpty();
    }

    public boolean isOf(AllocationId allocationId, ObjectRecord object) {
        return equals(of(given, allocationId, object));
    }

    public RemotePath path() {
        return Protection.NOTICES
                .child(Long.toString(given))
                .child(isOfCancel() ? CANCEL : subject + "." + content + "." + bytes);
    }
}
