package org.shardproof.gateway.s3;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.util.Base64;
import org.jspecify.annotations.Nullable;
import org.shardproof.gateway.buckets.Bucket;
import org.shardproof.gateway.buckets.Checksum;
import org.shardproof.gateway.buckets.Listing;
import org.shardproof.gateway.buckets.S3Error;
import org.shardproof.gateway.buckets.StoredObject;
import org.shardproof.gateway.buckets.Upload;

/** Lists a bucket's objects, versions or uploads. */
record Listings(Call call) {
    static final int PAGE = 1000;

    void objects() throws IOException {
        Listing listing = listing(request().text("marker"), "max-keys");
        Listing.Page<StoredObject> page = call.bucket().objects(listing);
        // This one prefix is not encoded, since boto3 does not decode it.
        Xml xml = start("ListBucketResult", listing, page)
                .add("Name", request().bucket())
                .add("Prefix", listing.prefix())
                .add("MaxKeys", listing.most())
                .add("Marker", encoded(listing.marker()))
                .add("NextMarker", encoded(page.next()));
        page.items()
                .forEach(
                        object -> describe(xml.open("Contents"), object).owner().close());
        send(xml, page);
    }

    void objectsV2() throws IOException {
        S3Error.INVALID_ARGUMENT.unless(request().text("list-type").equals("2"), "list-type must be 2");
        String token = request().text("continuation-token");
        Listing listing = listing(token.isEmpty() ? request().text("start-after") : markerIn(token), "max-keys");
        Listing.Page<StoredObject> page = call.bucket().objects(listing);
        String next = page.next();
        Xml xml = start("ListBucketResult", listing, page)
                .add("Name", request().bucket())
                .add("Prefix", encoded(listing.prefix()))
                .add("MaxKeys", listing.most())
                .add("KeyCount", page.items().size() + page.prefixes().size())
                .add("StartAfter", encoded(request().parameter("start-after")))
                .add("ContinuationToken", request().parameter("continuation-token"))
                .add(
                        "NextContinuationToken",
                        next == null
                                ? null
                                : Base64.getUrlEncoder().withoutPadding().encodeToString(next.getBytes(UTF_8)));
        for (StoredObject object : page.items()) {
            describe(xml.open("Contents"), object);
            if (request().text("fetch-owner").equalsIgnoreCase("true")) {
                xml.owner();
            }
            xml.close();
        }
        send(xml, page);
    }

    void versions() throws IOException {
        Listing listing = listing(request().text("key-marker"), "max-keys");
        String after = request().text("version-id-marker");
        S3Error.INVALID_ARGUMENT.unless(
                after.isEmpty() || !listing.marker().isEmpty(), "A version-id-marker needs a key-marker");
        Bucket bucket = call.bucket();
        Listing.Page<StoredObject> page = bucket.versions().list(listing, after.isEmpty() ? null : after);
        StoredObject last = page.lastBeforeNext();
        Xml xml = start("ListVersionsResult", listing, page)
                .add("Name", request().bucket())
                .add("Prefix", encoded(listing.prefix()))
                .add("MaxKeys", listing.most())
                .add("KeyMarker", encoded(listing.marker()))
                .add("VersionIdMarker", after)
                .add("NextKeyMarker", encoded(page.next()))
                .add("NextVersionIdMarker", last == null ? null : last.versionId());
        for (StoredObject version : page.items()) {
            describe(xml.open(version.isDeleteMarker() ? "DeleteMarker" : "Version"), version)
                    .add("VersionId", version.versionId())
                    .add("IsLatest", bucket.isLatest(version))
                    .owner()
                    .close();
        }
        send(xml, page);
    }

    void uploads() throws IOException {
        Listing listing = listing(request().text("key-marker"), "max-uploads");
        String after = request().text("upload-id-marker");
        Listing.Page<Upload> page = call.bucket().uploads().list(listing, after.isEmpty() ? null : after);
        Upload last = page.lastBeforeNext();
        Xml xml = start("ListMultipartUploadsResult", listing, page)
                .add("Bucket", request().bucket())
                .add("Prefix", encoded(listing.prefix()))
                .add("MaxUploads", listing.most())
                .add("KeyMarker", encoded(listing.marker()))
                .add("UploadIdMarker", after)
                .add("NextKeyMarker", encoded(page.next()))
                .add("NextUploadIdMarker", last == null ? null : last.id());
        page.items()
                .forEach(upload -> Multipart.describe(xml.open("Upload").add("Key", encoded(upload.key())), upload)
                        .add("Initiated", upload.initiated())
                        .close());
        send(xml, page);
    }

    private S3Request request() {
        return call.request();
    }

    private Listing listing(String marker, String most) {
        S3Error.INVALID_ARGUMENT.unless(request().text("encoding-type").matches("(url)?"), "encoding-type must be url");
        String prefix = request().text("prefix");
        return new Listing(
                prefix,
                call.rights().narrow(prefix),
                request().text("delimiter"),
                marker,
                S3Request.count(request().parameter(most), most, PAGE, PAGE));
    }

    private Xml start(String root, Listing listing, Listing.Page<?> page) {
        return Xml.document(root)
                .add("IsTruncated", page.next() != null)
                .add("Delimiter", listing.delimiter().isEmpty() ? null : encoded(listing.delimiter()))
                .add("EncodingType", encodes() ? "url" : null);
    }

    private Xml describe(Xml xml, StoredObject object) {
        xml.add("Key", encoded(object.key())).add("LastModified", object.modified());
        if (object.isDeleteMarker()) {
            return xml;
        }
        Checksum checksum = object.fingerprint().checksum();
        if (checksum != null) {
            xml.add("ChecksumAlgorithm", checksum.algorithm()).add("ChecksumType", checksum.type());
        }
        return xml.add("ETag", object.fingerprint().quoted())
                .add("Size", object.content().size())
                .storageClass();
    }

    private void send(Xml xml, Listing.Page<?> page) throws IOException {
        page.prefixes()
                .forEach(prefix -> xml.open("CommonPrefixes")
                        .add("Prefix", encoded(prefix))
                        .close());
        call.reply().send(xml);
    }

    private boolean encodes() {
        return !request().text("encoding-type").isEmpty();
    }

    private @Nullable String encoded(@Nullable String text) {
        return text != null && encodes() ? Uris.encodePath(text) : text;
    }

    private static String markerIn(String token) {
        try {
            return new String(Base64.getUrlDecoder().decode(token), UTF_8);
        } catch (IllegalArgumentException e) {
            throw S3Error.INVALID_ARGUMENT.because("The continuation token is not one that the gateway gave");
        }
    }
}
