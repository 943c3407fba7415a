package org.shardproof.core.ledger.protection;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;

/**
 * The owner's word that one object is to be removed or replaced, that a blobber is to lose its slot, or that the
 * allocation is to be cancelled. It is the name of an empty directory. It names the object's content too, so that it covers nothing that is stored there later.
 *
 * @param given when the period began to run, in seconds
 * @param subject the object's lookup hash, the blobber's id, or empty for the allocation
 * @param content the file's hash, or the id of the blobber that is to take the slot. It is empty for a directory, and for any blobber
 */
public record Notice(long given, Hash subject, Hash content, long bytes, boolean ofSlot) {
    private static final String CANCEL = "cancel";
    private static final Pattern NAME = Pattern.compile("([0-9a-f]{64})\\.([0-9a-f]{0,64})\\.(0|[1-9][0-9]{0,17})");

    private static final Pattern REPLACE = Pattern.compile("replace\\.([0-9a-f]{64})\\.((?:[0-9a-f]{64})?)");

    public Notice(long given, Hash subject, Hash content, long bytes) {
        this(given, subject, content, bytes, false);
    }

    public static Notice ofReplacement(long given, NodeId from, NodeId to) {
        return new Notice(given, new Hash(from.hex()), new Hash(to.hex()), 0, true);
    }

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
        Matcher blobbers = REPLACE.matcher(path.name());
        if (blobbers.matches()) {
            return ofReplacement(given, new NodeId(blobbers.group(1)), new NodeId(blobbers.group(2)));
        }
        Matcher parts = NAME.matcher(path.name());
        Protection.expectWellFormed(parts.matches());
        return new Notice(given, new Hash(parts.group(1)), new Hash(parts.group(2)), Long.parseLong(parts.group(3)));
    }

    public boolean isOfCancel() {
        return subject.isEmpty();
    }

    public boolean isOfObject() {
        return !isOfCancel() && !ofSlot;
    }

    public boolean isOf(AllocationId allocationId, ObjectRecord object) {
        return equals(of(given, allocationId, object));
    }

    public RemotePath path() {
        String name = ofSlot ? "replace." + subject + "." + content : subject + "." + content + "." + bytes;
        return Protection.NOTICES.child(Long.toString(given)).child(isOfCancel() ? CANCEL : name);
    }
}
