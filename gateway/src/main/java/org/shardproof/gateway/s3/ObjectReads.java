package org.shardproof.gateway.s3;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.eclipse.jetty.http.DateGenerator;
import org.eclipse.jetty.http.HttpStatus;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.volume.live.LiveVolume;
import org.shardproof.gateway.buckets.Bucket;
import org.shardproof.gateway.buckets.Checksum;
import org.shardproof.gateway.buckets.Part;
import org.shardproof.gateway.buckets.S3Error;
import org.shardproof.gateway.buckets.StoredObject;

/** GetObject, HeadObject and GetObjectAttributes. */
final class ObjectReads {
    private ObjectReads() {}

    static void get(Call call) throws IOException {
        S3Request request = call.request();
        Reply reply = call.reply();
        LiveVolume.View view = call.volume().latest();
        Bucket bucket = Bucket.in(view, request.bucket());
        StoredObject object = find(call, bucket);
        reply.header("ETag", object.fingerprint().quoted());
        ReadConditions conditions = new ReadConditions(request, "");
        conditions.requireMatch(object);
        if (conditions.isKnown(object)) {
            reply.status(HttpStatus.NOT_MODIFIED_304)
                    .header("Content-Length", object.content().size());
            return;
        }
        ObjectHeaders.write(object, request, reply);
        Range range = request.parameter("partNumber") == null ? range(call, object) : part(call, view, object);
        reply.header("Content-Length", range.length());
        if (request.method().equals("GET")) {
            view.read(object.content(), bucket.pathOf(object.key()), range.from(), range.to(), reply::write);
        }
    }

    static void attributes(Call call) throws IOException {
        S3Request request = call.request();
        String named = S3Error.INVALID_REQUEST.ifNull(
                request.header("x-amz-object-attributes"), "x-amz-object-attributes is missing");
        List<String> wanted =
                Arrays.stream(named.split(",", -1)).map(String::strip).toList();
        LiveVolume.View view = call.volume().latest();
        StoredObject object = find(call, Bucket.in(view, request.bucket()));
        Checksum checksum = object.fingerprint().checksum();
        Xml xml = Xml.document("GetObjectAttributesResponse")
                .add("ETag", wanted.contains("ETag") ? object.fingerprint().etag() : null);
        if (wanted.contains("Checksum") && checksum != null) {
            xml.open("Checksum").addWithType(checksum).close();
        }
        if (wanted.contains("ObjectParts") && Part.countOf(view, object) > 0) {
            addParts(xml, request, view, object);
        }
        if (wanted.contains("StorageClass")) {
            xml.storageClass();
        }
        call.reply()
                .send(xml.add(
                        "ObjectSize",
                        wanted.contains("ObjectSize") ? object.content().size() : null));
    }

    private static void addParts(Xml xml, S3Request request, LiveVolume.View view, StoredObject object) {
        int count = Part.countOf(view, object);
        int after = S3Request.count(request.header("x-amz-part-number-marker"), "The marker", 0, Part.MOST);
        int most = S3Request.count(request.header("x-amz-max-parts"), "x-amz-max-parts", Listings.PAGE, Listings.PAGE);
        List<Part> parts = Part.of(view, object, after, most);
        xml.open("ObjectParts")
                .add("PartsCount", count)
                .add("PartNumberMarker", after)
                .add("NextPartNumberMarker", after + parts.size())
                .add("MaxParts", most)
                .add("IsTruncated", after + parts.size() < count);
        parts.forEach(part -> xml.open("Part")
                .add("PartNumber", part.number())
                .add("Size", part.size())
                .add(part.fingerprint().checksum())
                .close());
        xml.close();
    }

    private static StoredObject find(Call call, Bucket bucket) {
        String versionId = call.request().versionId();
        StoredObject found = bucket.find(call.key(), versionId);
        if (found == null) {
            call.reply().headerEvenOnError("x-amz-delete-marker", "false");
        } else if (found.isDeleteMarker()) {
            call.reply().headerEvenOnError("x-amz-delete-marker", "true");
            call.reply().headerEvenOnError("x-amz-version-id", found.versionId());
        }
        StoredObject object = Bucket.requireObject(found, versionId);
        call.reply()
                .version(object, bucket.hasVersioning())
                .header("Last-Modified", DateGenerator.formatDate(object.modified()));
        return object;
    }

    /** A client compares a checksum with the bytes that it gets, so a range has none. */
    private static Range range(Call call, StoredObject object) {
        long size = object.content().size();
        String header = call.request().header("range");
        String version = call.request().header("if-range");
        boolean same = version == null
                || version.equals(object.fingerprint().quoted())
                || version.equals(DateGenerator.formatDate(object.modified()));
        Range range = header == null || !same ? null : Range.ofRead(header, size);
        if (range == null || range.length() == size) {
            checksum(call, object.fingerprint().checksum());
        }
        return range == null ? new Range(0, size) : partial(call.reply(), range, size);
    }

    private static Range part(Call call, LiveVolume.View view, StoredObject object) {
        S3Error.INVALID_REQUEST.unless(
                call.request().header("range") == null, "A read has either a range or a part number");
        int number = Multipart.partNumber(call.request());
        int count = Part.countOf(view, object);
        long size = object.content().size();
        Checksum whole = object.fingerprint().checksum();
        S3Error.INVALID_PART.unless(number <= Math.max(1, count), "The object has no such part");
        if (count == 0) {
            checksum(call, whole);
            return partial(call.reply(), new Range(0, size), size);
        }
        Part part = Part.of(view, object, number - 1, 1).get(0);
        if (whole != null && checksum(call, part.fingerprint().checksum())) {
            call.reply().header("x-amz-checksum-type", whole.type());
        }
        return partial(
                call.reply().header("x-amz-mp-parts-count", count),
                new Range(part.offset(), part.offset() + part.size()),
                size);
    }

    private static boolean checksum(Call call, @Nullable Checksum checksum) {
        boolean wanted = call.request().headerIs("x-amz-checksum-mode", "ENABLED");
        call.reply().checksum(wanted ? checksum : null);
        return wanted;
    }

    private static Range partial(Reply reply, Range range, long size) {
        if (range.length() > 0) {
            reply.status(HttpStatus.PARTIAL_CONTENT_206)
                    .header("Content-Range", "bytes " + range.from() + "-" + (range.to() - 1) + "/" + size);
        }
        return range;
    }
}
