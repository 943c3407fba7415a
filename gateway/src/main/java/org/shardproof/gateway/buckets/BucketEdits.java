package org.shardproof.gateway.buckets;

import static java.util.Objects.requireNonNullElse;

import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.live.Workspace;
import org.shardproof.core.tree.RemotePath;

/** Makes, configures and removes a bucket. */
public record BucketEdits(Workspace workspace, Rights rights) {
    private static final Pattern NAME =
            Pattern.compile("(?!.*(\\.\\.|\\.-|-\\.))(?!(\\d+\\.){3}\\d+$)[a-z0-9][a-z0-9.-]{1,61}[a-z0-9]");

    /** A key to a path within it may make it too, as it may make any directory on the way. */
    public boolean create(boolean locking) {
        Bucket bucket = new Bucket(workspace, workspace::root, rights.bucket());
        if (bucket.exists()) {
            S3Error.BUCKET_ALREADY_OWNED_BY_YOU.unless(
                    !locking || bucket.settings().locking(), "The bucket exists, without object lock");
            return false;
        }
        S3Error.INVALID_BUCKET_NAME.unless(
                NAME.matcher(bucket.name()).matches(),
                "A bucket's name has 3 to 63 lower-case letters, digits, dashes and dots, begins and ends each label with a letter or digit, and is no IP address");
        S3Error.BUCKET_ALREADY_EXISTS.unless(bucket.top() == null, "A file has that name");
        workspace.update(RemotePath.ROOT.child(bucket.name()), nothing -> Entry.EMPTY_DIRECTORY.dated(workspace.now()));
        workspace.updateAttached(bucket.place(), left -> null);
        if (locking) {
            configure(settings ->
                    settings.withVersioning(BucketSettings.Versioning.ENABLED).withLocking(null));
        }
        return true;
    }

    public BucketSettings configure(UnaryOperator<BucketSettings> change) {
        rights.requireChangeOfBucket();
        Bucket bucket = Bucket.in(workspace, rights.bucket());
        BucketSettings settings = change.apply(bucket.settings());
        workspace.updateAttached(
                bucket.place(),
                state -> Extension.BUCKET.write(
                        requireNonNullElse(state, Entry.EMPTY_DIRECTORY), settings, BucketSettings::encode));
        return settings;
    }

    /** Its unfinished uploads go with it. */
    public boolean delete() {
        rights.requireChangeOfBucket();
        Bucket bucket = Bucket.in(workspace, rights.bucket());
        S3Error.BUCKET_NOT_EMPTY.unless(
                bucket.directory().children() == null && bucket.versions().isEmpty(),
                "The bucket still has objects, versions, or files that are not objects");
        workspace.update(RemotePath.ROOT.child(bucket.name()), empty -> null);
        workspace.updateAttached(bucket.place(), state -> null);
        return true;
    }
}
