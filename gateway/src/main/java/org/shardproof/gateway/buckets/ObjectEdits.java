package org.shardproof.gateway.buckets;

import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.volume.live.Workspace;
import org.shardproof.gateway.buckets.BucketSettings.Versioning;

/** Changes a bucket's objects. Rights, conditions and locks are checked here, within the edit, so that no write comes between. */
public final class ObjectEdits {
    private final Workspace workspace;
    private final Rights rights;
    private final Bucket bucket;
    private final BucketSettings settings;
    private final Versions versions;
    private final KeyTree files;

    /** {@code versioned} is whether the bucket's versions have ids to tell of. */
    public record Written(StoredObject object, boolean versioned) {}

    public ObjectEdits(Workspace workspace, Rights rights) {
        this.workspace = workspace;
        this.rights = rights;
        this.bucket = Bucket.in(workspace, rights.bucket());
        this.settings = bucket.settings();
        this.versions = bucket.versions();
        this.files = new KeyTree(workspace, rights);
    }

    /** Throws what a put would throw now, as far as that can be told before its data is sent. */
    public static void foresee(Bucket bucket, Rights rights, String key, WriteConditions conditions) {
        rights.requireAdd(key);
        conditions.check(bucket.current(key));
    }

    public Written put(StoredObject object, WriteConditions conditions) {
        rights.requireAdd(object.key());
        StoredObject current = bucket.current(object.key());
        conditions.check(current);
        if (current != null && !rights.mayChange(object.key())) {
            // A client sends a put again if the reply was lost.
            S3Error.ACCESS_DENIED.unless(
                    isSame(current, object), "The object exists, and the access key can only append");
            return written(current);
        }
        return written(supersede(
                current,
                object.with(object.description()
                        .withLock(lockOfNew(object.description().lock())))));
    }

    /** Returns the delete marker that it made or the version that it removed, if any. */
    public Optional<Written> delete(String key, @Nullable String versionId, @Nullable String ifMatch, boolean bypass) {
        rights.requireChange(key);
        StoredObject target = bucket.find(key, versionId);
        S3Error.PRECONDITION_FAILED.unless(
                ifMatch == null || target == null || target.fingerprint().matches(ifMatch), "If-Match does not hold");
        boolean marks = versionId == null && settings.versioning() != Versioning.NEVER;
        if (marks && (ifMatch == null || target != null)) {
            return Optional.of(written(supersede(bucket.current(key), StoredObject.deleteMarker(key))));
        } else if (target == null) {
            return Optional.empty();
        }
        Lock lock = target.description().lock();
        S3Error.ACCESS_DENIED.unless(!lock.isHeld(), "The version is under a legal hold");
        requireUnbound(lock.retention(), bypass);
        boolean latest = bucket.isLatest(target);
        versions.remove(workspace, target);
        if (latest) {
            show(key, versions.newest(key));
        }
        return Optional.of(written(target));
    }

    public Written tag(String key, @Nullable String versionId, Map<String, String> tags) {
        return describe(key, versionId, description -> description.withTags(tags));
    }

    public Written retain(String key, @Nullable String versionId, @Nullable Retention retention, boolean bypass) {
        settings.requireLocking();
        requireFuture(retention);
        return describe(key, versionId, description -> {
            Retention before = description.lock().retention();
            if (before != null && !before.isKeptBy(retention)) {
                requireUnbound(before, bypass);
            }
            return description.withLock(new Lock(retention, description.lock().legalHold()));
        });
    }

    public Written hold(String key, @Nullable String versionId, boolean held) {
        settings.requireLocking();
        return describe(key, versionId, description -> {
            S3Error.ACCESS_DENIED.unless(
                    held || !description.lock().isHeld() || rights.mayUnlock(),
                    "Only a key to the whole allocation lifts a legal hold");
            return description.withLock(new Lock(description.lock().retention(), held));
        });
    }

    Lock lockOfNew(Lock asked) {
        if (!asked.equals(Lock.NONE)) {
            settings.requireLocking();
            requireFuture(asked.retention());
        }
        BucketSettings.DefaultRetention rule = settings.defaultRetention();
        return asked.retention() == null && rule != null
                ? new Lock(rule.from(workspace.now()), asked.legalHold())
                : asked;
    }

    private Written written(StoredObject object) {
        return new Written(object, settings.versioning() != Versioning.NEVER);
    }

    private StoredObject supersede(@Nullable StoredObject current, StoredObject next) {
        String id = settings.versioning() == Versioning.ENABLED ? next.versionId() : StoredObject.NULL_VERSION;
        StoredObject made = next.with(next.entry().dated(workspace.now()).storedAt(workspace.now(), null))
                .as(id, 0);
        if (settings.versioning() != Versioning.NEVER) {
            if (current != null && current.sequence() == 0) {
                versions.record(workspace, current);
            }
            StoredObject replaced = versions.find(next.key(), id);
            if (replaced != null) {
                rights.requireChange(next.key());
                versions.remove(workspace, replaced);
            }
            made = versions.record(workspace, made);
        }
        show(next.key(), made);
        return made;
    }

    private Written describe(String key, @Nullable String versionId, UnaryOperator<Description> change) {
        rights.requireChange(key);
        StoredObject target = bucket.require(key, versionId);
        StoredObject changed = target.with(change.apply(target.description()));
        if (bucket.isLatest(target)) {
            show(key, changed);
        }
        return written(settings.versioning() == Versioning.NEVER ? changed : versions.record(workspace, changed));
    }

    /** Makes the key's file that version. */
    private void show(String key, @Nullable StoredObject version) {
        if (version == null || version.isDeleteMarker()) {
            files.remove(key);
        } else {
            files.put(key, version.encoded());
        }
    }

    private void requireUnbound(@Nullable Retention retention, boolean bypass) {
        if (retention != null && retention.binds(workspace.now(), bypass && rights.mayUnlock())) {
            throw S3Error.ACCESS_DENIED.because("The version is locked until " + retention.until());
        }
    }

    private void requireFuture(@Nullable Retention retention) {
        S3Error.INVALID_ARGUMENT.unless(
                retention == null || retention.until().isAfter(workspace.now()),
                "The retention must end in the future");
    }

    private static boolean isSame(StoredObject stored, StoredObject sent) {
        Description asked = sent.description();
        return stored.content().hash().equals(sent.content().hash())
                && stored.fingerprint().etag().equals(sent.fingerprint().etag())
                && stored.entry().mediaType().equals(sent.entry().mediaType())
                && stored.description()
                        .equals(
                                asked.lock().equals(Lock.NONE)
                                        ? asked.withLock(stored.description().lock())
                                        : asked);
    }
}
