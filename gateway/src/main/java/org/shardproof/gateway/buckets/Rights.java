package org.shardproof.gateway.buckets;

import org.shardproof.core.tree.RemotePath;
import org.shardproof.gateway.keys.Access;
import org.shardproof.gateway.keys.AccessKey;

/** What an access key may do in a bucket. It goes by a key's own text, so {@code a/../b} lies below {@code a}, as its file does. */
public record Rights(AccessKey holder, String bucket) {
    private static final String DENIED = "The access key does not allow this";

    public void requireSee() {
        S3Error.ACCESS_DENIED.unless(holder.maySee(RemotePath.ROOT.child(bucket)), DENIED);
    }

    public void requireRead(String key) {
        S3Error.ACCESS_DENIED.unless(holder.mayRead(pathOf(key)), DENIED);
    }

    /** Anything but reading, anywhere. */
    public void requireWriter() {
        S3Error.ACCESS_DENIED.unless(holder.access() != Access.READ_ONLY, DENIED);
    }

    void requireAdd(String key) {
        S3Error.ACCESS_DENIED.unless(holder.mayAdd(pathOf(key)), DENIED);
    }

    boolean mayChange(String key) {
        return holder.mayChange(pathOf(key));
    }

    void requireChange(String key) {
        S3Error.ACCESS_DENIED.unless(mayChange(key), DENIED);
    }

    void requireChangeOfBucket() {
        S3Error.ACCESS_DENIED.unless(holder.mayChange(RemotePath.ROOT.child(bucket)), DENIED);
    }

    /** To bypass governance, or to lift a legal hold. A lock is there to bind the keys that were given out for less. */
    boolean mayUnlock() {
        return holder.mayChange(RemotePath.ROOT);
    }

    /** What all keys in a listing must begin with: the prefix, or more if the access key's path lies below it. */
    public String narrow(String prefix) {
        RemotePath top = RemotePath.ROOT.child(bucket);
        String own = holder.path().isBelow(top) ? holder.path().relativeTo(top) + "/" : "";
        S3Error.ACCESS_DENIED.unless(holder.maySee(top) && (prefix.startsWith(own) || own.startsWith(prefix)), DENIED);
        return prefix.startsWith(own) ? prefix : own;
    }

    private RemotePath pathOf(String key) {
        return RemotePath.ROOT.child(bucket).child(key);
    }
}
