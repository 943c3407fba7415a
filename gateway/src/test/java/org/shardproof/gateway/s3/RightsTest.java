package org.shardproof.gateway.s3;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.gateway.s3.TestGateway.BUCKET;
import static org.shardproof.gateway.s3.TestGateway.assertRefused;
import static org.shardproof.gateway.s3.TestGateway.get;
import static org.shardproof.gateway.s3.TestGateway.list;
import static org.shardproof.gateway.s3.TestGateway.put;
import static org.shardproof.gateway.s3.TestGateway.storeFile;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.gateway.keys.Access;
import org.shardproof.gateway.keys.AccessKey;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.BucketVersioningStatus;
import software.amazon.awssdk.services.s3.model.CommonPrefix;
import software.amazon.awssdk.services.s3.model.ObjectIdentifier;
import software.amazon.awssdk.services.s3.model.ObjectLockLegalHoldStatus;
import software.amazon.awssdk.services.s3.model.ObjectLockMode;
import software.amazon.awssdk.services.s3.model.ObjectVersion;

/** What limited access keys and locks keep from happening. */
class RightsTest extends BucketFixture {

    @Override
    boolean hasObjectLock() {
        return true;
    }

    @Test
    void aKeyKeepsToItsPath() {
        put(s3, "ann/x", "hers");
        put(s3, "anna/x", "another's");
        s3.createBucket(request -> request.bucket("other"));
        S3Client ann = gateway.client("/bucket/ann", Access.READ_WRITE);
        put(ann, "ann/../anna/x", "still hers");
        assertThat(get(s3, "anna/x")).isEqualTo("another's");
        assertThat(list(ann, "")).containsExactly("ann/../anna/x", "ann/x");
        assertThat(ann.listObjectsV2(request -> request.bucket(BUCKET).delimiter("/"))
                        .commonPrefixes())
                .extracting(CommonPrefix::prefix)
                .containsExactly("ann/");
        assertThat(ann.listObjectVersions(request -> request.bucket(BUCKET)).versions())
                .hasSize(2);
        assertThat(ann.listBuckets().buckets()).hasSize(1);
        assertDenied(
                () -> get(ann, "anna/x"),
                () -> put(ann, "anna/y", ""),
                () -> list(ann, "anna"),
                () -> ann.copyObject(request -> request.sourceBucket(BUCKET)
                        .sourceKey("anna/x")
                        .destinationBucket(BUCKET)
                        .destinationKey("ann/y")),
                () -> ann.deleteBucketTagging(request -> request.bucket(BUCKET)),
                () -> ann.createBucket(request -> request.bucket("third")));
        assertThat(ann.deleteObjects(request -> request.bucket(BUCKET)
                                .delete(all -> all.objects(
                                        ObjectIdentifier.builder().key("anna/x").build())))
                        .errors())
                .hasSize(1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"READ_ONLY", "APPEND_ONLY"})
    void aLimitedKeyDestroysNothing(Access access) {
        String version = put(s3, "k", "kept");
        String upload = s3.createMultipartUpload(
                        request -> request.bucket(BUCKET).key("u"))
                .uploadId();
        S3Client limited = gateway.client("/", access);
        Entry before = volume.latest().root();
        assertDenied(
                () -> put(limited, "k", "other"),
                () -> put(limited, "k/below", ""),
                () -> limited.deleteObject(request -> request.bucket(BUCKET).key("k")),
                () -> limited.deleteObject(
                        request -> request.bucket(BUCKET).key("k").versionId(version)),
                () -> limited.deleteObjectTagging(
                        request -> request.bucket(BUCKET).key("k")),
                () -> limited.copyObject(request -> request.sourceBucket(BUCKET)
                        .sourceKey("k")
                        .destinationBucket(BUCKET)
                        .destinationKey("k")
                        .metadataDirective("REPLACE")),
                () -> limited.uploadPart(
                        request ->
                                request.bucket(BUCKET).key("u").uploadId(upload).partNumber(1),
                        RequestBody.empty()),
                () -> limited.abortMultipartUpload(
                        request -> request.bucket(BUCKET).key("u").uploadId(upload)),
                () -> limited.putBucketVersioning(request -> request.bucket(BUCKET)
                        .versioningConfiguration(to -> to.status(BucketVersioningStatus.SUSPENDED))),
                () -> limited.deleteBucket(request -> request.bucket(BUCKET)));
        assertThat(volume.latest().root()).isEqualTo(before);
        assertThat(get(limited, "k")).isEqualTo("kept");
    }

    @Test
    void anAppendOnlyKeyMayRepeatItsPutUntilItIsRevoked() {
        AccessKey key = gateway.keys().create(RemotePath.ROOT, Access.APPEND_ONLY);
        S3Client host = gateway.client(key);
        assertThat(put(host, "new", "data")).isEqualTo(put(host, "new", "data"));
        gateway.keys().revoke(key.accessKey());
        assertRefused("InvalidAccessKeyId", () -> get(host, "new"));
    }

    @Test
    void onlyAKeyToEverythingBypassesGovernanceAndNoneCompliance() {
        S3Client member = gateway.client("/bucket", Access.READ_WRITE);
        String governed = putLocked(ObjectLockMode.GOVERNANCE);
        String complying = putLocked(ObjectLockMode.COMPLIANCE);
        assertDenied(
                () -> bypass(member, governed),
                () -> bypass(s3, complying),
                () -> s3.putObjectRetention(request -> request.bucket(BUCKET)
                        .key("k")
                        .bypassGovernanceRetention(true)
                        .retention(none -> {})));
        hold(member, governed, ObjectLockLegalHoldStatus.ON);
        assertDenied(() -> bypass(s3, governed), () -> hold(member, governed, ObjectLockLegalHoldStatus.OFF));
        hold(s3, governed, ObjectLockLegalHoldStatus.OFF);
        bypass(s3, governed);
        assertThat(versions()).extracting(ObjectVersion::versionId).containsExactly(complying);
    }

    @Test
    void versionsOutlastTheCommandLine() {
        String locked = putLocked(ObjectLockMode.COMPLIANCE);
        storeFile(volume, "/bucket/k", "from the command line");
        assertThat(versions()).extracting(ObjectVersion::versionId).containsExactly("null", locked);
        String third = put(s3, "k", "third");
        storeFile(volume, "/bucket/k", "again");
        put(s3, "k", "fifth");
        assertThat(versions())
                .hasSize(5)
                .extracting(ObjectVersion::versionId)
                .doesNotHaveDuplicates()
                .endsWith(third, "null", locked);
        volume.write(workspace -> {
            workspace.update(RemotePath.ROOT, all -> null);
            return true;
        });
        assertRefused("NoSuchKey", () -> get(s3, "k"));
        assertThat(s3.getObjectAsBytes(
                                request -> request.bucket(BUCKET).key("k").versionId(locked))
                        .asUtf8String())
                .isEqualTo("locked");
        assertRefused("BucketNotEmpty", () -> s3.deleteBucket(request -> request.bucket(BUCKET)));
    }

    private List<ObjectVersion> versions() {
        return s3.listObjectVersionsPaginator(request -> request.bucket(BUCKET).maxKeys(1)).versions().stream()
                .toList();
    }

    private String putLocked(ObjectLockMode mode) {
        return s3.putObject(
                        request -> request.bucket(BUCKET)
                                .key("k")
                                .objectLockMode(mode)
                                .objectLockRetainUntilDate(Instant.now().plus(Duration.ofDays(1))),
                        RequestBody.fromString("locked"))
                .versionId();
    }

    private static void bypass(S3Client client, String version) {
        client.deleteObject(
                request -> request.bucket(BUCKET).key("k").versionId(version).bypassGovernanceRetention(true));
    }

    private static void hold(S3Client client, String version, ObjectLockLegalHoldStatus status) {
        client.putObjectLegalHold(
                request -> request.bucket(BUCKET).key("k").versionId(version).legalHold(hold -> hold.status(status)));
    }

    private static void assertDenied(ThrowingCallable... calls) {
        Stream.of(calls).forEach(call -> assertRefused("AccessDenied", call));
    }
}
