package org.shardproof.gateway.s3;

import java.io.IOException;
import java.util.List;
import java.util.Locale;
import org.eclipse.jetty.http.HttpStatus;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.gateway.buckets.Bucket;
import org.shardproof.gateway.buckets.BucketEdits;
import org.shardproof.gateway.buckets.BucketSettings;
import org.shardproof.gateway.buckets.S3Error;

/** Requests about buckets themselves. */
final class Buckets {
    private static final int MOST_LISTED = 10_000;

    private Buckets() {}

    static void list(Call call) throws IOException {
        S3Request request = call.request();
        int most = Math.max(
                1, S3Request.count(request.parameter("max-buckets"), "max-buckets", Integer.MAX_VALUE, MOST_LISTED));
        Bytes after = Bytes.utf8(request.text("continuation-token"));
        List<Bucket> all = Bucket.all(call.volume().latest()).stream()
                .filter(bucket -> call.rights().holder().maySee(RemotePath.ROOT.child(bucket.name())))
                .filter(bucket -> bucket.name().startsWith(request.text("prefix"))
                        && Bytes.utf8(bucket.name()).compareTo(after) > 0)
                .toList();
        Xml xml = Xml.document("ListAllMyBucketsResult").owner().open("Buckets");
        all.stream()
                .limit(most)
                .forEach(bucket -> xml.open("Bucket")
                        .add("Name", bucket.name())
                        .add("CreationDate", bucket.created())
                        .close());
        call.reply()
                .send(xml.close()
                        .add(
                                "ContinuationToken",
                                all.size() > most ? all.get(most - 1).name() : null)
                        .add("Prefix", request.parameter("prefix")));
    }

    /** Any location will do. rclone asks before each upload, so for a bucket that exists it takes no commit. */
    static void create(Call call) throws IOException {
        boolean locking = call.request().headerIs("x-amz-bucket-object-lock-enabled", "true");
        if (call.payload().length() > 0) {
            S3Error.NOT_IMPLEMENTED.unless(
                    call.xml("CreateBucketConfiguration").children().stream()
                            .allMatch(field -> field.name().equals("LocationConstraint")),
                    "A new bucket's configuration can only have a location");
        }
        if (locking || !Bucket.exists(call.volume().latest(), call.request().bucket())) {
            call.volume().write(workspace -> new BucketEdits(workspace, call.rights()).create(locking));
        }
        call.reply().header("Location", "/" + Uris.encode(call.request().bucket()));
    }

    static void head(Call call) {
        call.bucket();
        call.reply().header("x-amz-bucket-region", "us-east-1");
    }

    static void delete(Call call) {
        call.volume().write(workspace -> new BucketEdits(workspace, call.rights()).delete());
        call.reply().status(HttpStatus.NO_CONTENT_204);
    }

    /** An empty one means us-east-1. */
    static void location(Call call) throws IOException {
        call.bucket();
        call.reply().send(Xml.document("LocationConstraint"));
    }

    static void getVersioning(Call call) throws IOException {
        String status =
                switch (call.bucket().settings().versioning()) {
                    case NEVER -> null;
                    case ENABLED -> "Enabled";
                    case SUSPENDED -> "Suspended";
                };
        call.reply().send(Xml.document("VersioningConfiguration").add("Status", status));
    }

    static void putVersioning(Call call) throws IOException {
        XmlElement body = call.xml("VersioningConfiguration");
        S3Error.NOT_IMPLEMENTED.unless(!"Enabled".equals(body.textOf("MfaDelete")), "MFA delete is not supported");
        String status = body.require("Status").oneOf("Enabled", "Suspended");
        call.configure(settings ->
                settings.withVersioning(BucketSettings.Versioning.valueOf(status.toUpperCase(Locale.ROOT))));
    }

    /** Every bucket and object is private. */
    static void acl(Call call) throws IOException {
        Bucket bucket = call.bucket();
        if (!call.key().isEmpty()) {
            bucket.require(call.key(), call.request().versionId());
        }
        call.reply()
                .send(Xml.document("AccessControlPolicy")
                        .owner()
                        .open("AccessControlList")
                        .open("Grant")
                        .owner(
                                "Grantee",
                                " xmlns:xsi=\"http://www.w3.org/2001/XMLSchema-instance\" xsi:type=\"CanonicalUser\"")
                        .add("Permission", "FULL_CONTROL"));
    }

    /** For what no bucket can have, but clients ask about. */
    static Routes.Operation lacks(S3Error error) {
        return call -> {
            call.bucket();
            throw error.because("The bucket has none");
        };
    }
}
