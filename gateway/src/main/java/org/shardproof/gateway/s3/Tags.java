package org.shardproof.gateway.s3;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.util.Map;
import java.util.TreeMap;
import org.eclipse.jetty.http.HttpStatus;
import org.shardproof.gateway.buckets.Bucket;
import org.shardproof.gateway.buckets.ObjectEdits;
import org.shardproof.gateway.buckets.S3Error;
import org.shardproof.gateway.buckets.StoredObject;

/** The tags of objects and buckets. */
final class Tags {
    private static final int OF_OBJECT = 10;
    private static final int OF_BUCKET = 50;
    private static final int KEY_CHARS = 128;
    private static final int VALUE_CHARS = 256;

    private Tags() {}

    static Map<String, String> inHeader(S3Request request) {
        String header = requireNonNullElse(request.header("x-amz-tagging"), "");
        return checked(Uris.decodeQuery(new String(header.getBytes(ISO_8859_1), UTF_8)), OF_OBJECT);
    }

    static void getOfObject(Call call) throws IOException {
        Bucket bucket = call.bucket();
        StoredObject object = bucket.require(call.key(), call.request().versionId());
        call.reply()
                .version(object, bucket.hasVersioning())
                .send(xml(object.description().tags()));
    }

    static void putOfObject(Call call) throws IOException {
        setOfObject(call, inBody(call, OF_OBJECT));
    }

    static void deleteOfObject(Call call) {
        setOfObject(call, Map.of());
        call.reply().status(HttpStatus.NO_CONTENT_204);
    }

    static void getOfBucket(Call call) throws IOException {
        Map<String, String> tags = call.bucket().settings().tags();
        S3Error.NO_SUCH_TAG_SET.unless(!tags.isEmpty(), "The bucket has no tags");
        call.reply().send(xml(tags));
    }

    static void putOfBucket(Call call) throws IOException {
        setOfBucket(call, inBody(call, OF_BUCKET));
    }

    static void deleteOfBucket(Call call) {
        setOfBucket(call, Map.of());
    }

    private static void setOfObject(Call call, Map<String, String> tags) {
        ObjectEdits.Written written =
                call.editObjects(edits -> edits.tag(call.key(), call.request().versionId(), tags));
        call.reply().version(written.object(), written.versioned());
    }

    private static void setOfBucket(Call call, Map<String, String> tags) {
        call.configure(settings -> settings.withTags(tags));
        call.reply().status(HttpStatus.NO_CONTENT_204);
    }

    private static Map<String, String> inBody(Call call, int most) throws IOException {
        Map<String, String> tags = new TreeMap<>();
        for (XmlElement tag : call.xml("Tagging").require("TagSet").all("Tag")) {
            S3Error.INVALID_TAG.unless(
                    tags.put(tag.require("Key").text(), tag.require("Value").text()) == null,
                    "Two tags have the same key");
        }
        return checked(tags, most);
    }

    /** The limits count UTF-16 units, as S3's do, so that a bucket's tags stay below an entry's 64 KiB. */
    private static Map<String, String> checked(Map<String, String> tags, int most) {
        S3Error.INVALID_TAG.unless(tags.size() <= most, "There are at most " + most + " tags");
        tags.forEach((key, value) -> S3Error.INVALID_TAG.unless(
                !key.isEmpty() && key.length() <= KEY_CHARS && value.length() <= VALUE_CHARS,
                "A tag's key has 1 to " + KEY_CHARS + " characters, and its value at most " + VALUE_CHARS));
        return tags;
    }

    private static Xml xml(Map<String, String> tags) {
        Xml xml = Xml.document("Tagging").open("TagSet");
        tags.forEach((key, value) ->
                xml.open("Tag").add("Key", key).add("Value", value).close());
        return xml;
    }
}
