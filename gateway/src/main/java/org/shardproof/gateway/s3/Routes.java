package org.shardproof.gateway.s3;

import java.io.IOException;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.shardproof.gateway.buckets.S3Error;

/** Finds a request's operation. Anything unknown is refused, or {@code DELETE /bucket?cors} would delete the bucket. */
final class Routes {
    interface Operation {
        void run(Call call) throws IOException;
    }

    /** By method, target and the parameters that select them. A version is an object that may come with a {@code versionId}. */
    private static final Map<String, Operation> OPERATIONS = Map.ofEntries(
            route("GET service", Buckets::list),
            route("PUT bucket", Buckets::create),
            route("HEAD bucket", Buckets::head),
            route("DELETE bucket", Buckets::delete),
            route("GET bucket", call -> new Listings(call).objects()),
            route("GET bucket list-type", call -> new Listings(call).objectsV2()),
            route("GET bucket versions", call -> new Listings(call).versions()),
            route("GET bucket uploads", call -> new Listings(call).uploads()),
            route("GET bucket location", Buckets::location),
            route("GET bucket acl", Buckets::acl),
            route("GET bucket policy", Buckets.lacks(S3Error.NO_SUCH_BUCKET_POLICY)),
            route("GET bucket cors", Buckets.lacks(S3Error.NO_SUCH_CORS_CONFIGURATION)),
            route("GET bucket lifecycle", Buckets.lacks(S3Error.NO_SUCH_LIFECYCLE_CONFIGURATION)),
            route("GET bucket versioning", Buckets::getVersioning),
            route("PUT bucket versioning", Buckets::putVersioning),
            route("GET bucket tagging", Tags::getOfBucket),
            route("PUT bucket tagging", Tags::putOfBucket),
            route("DELETE bucket tagging", Tags::deleteOfBucket),
            route("GET bucket object-lock", Locks::getConfiguration),
            route("PUT bucket object-lock", Locks::putConfiguration),
            route("POST bucket delete", ObjectWrites::deleteMany),
            route("PUT object", ObjectWrites::put),
            route("GET version", ObjectReads::get),
            route("HEAD version", ObjectReads::get),
            route("GET version partNumber", ObjectReads::get),
            route("HEAD version partNumber", ObjectReads::get),
            route("DELETE version", ObjectWrites::delete),
            route("GET version attributes", ObjectReads::attributes),
            route("GET version acl", Buckets::acl),
            route("GET version tagging", Tags::getOfObject),
            route("PUT version tagging", Tags::putOfObject),
            route("DELETE version tagging", Tags::deleteOfObject),
            route("GET version retention", Locks::getRetention),
            route("PUT version retention", Locks::putRetention),
            route("GET version legal-hold", Locks::getLegalHold),
            route("PUT version legal-hold", Locks::putLegalHold),
            route("POST object uploads", Multipart::begin),
            route("PUT object partNumber uploadId", Multipart::putPart),
            route("POST object uploadId", Multipart::complete),
            route("DELETE object uploadId", Multipart::abort),
            route("GET object uploadId", Multipart::listParts));

    /** The parameters that select no operation. */
    private static final Set<String> ARGUMENTS = Set.of(
            "prefix",
            "delimiter",
            "marker",
            "max-keys",
            "encoding-type",
            "continuation-token",
            "start-after",
            "fetch-owner",
            "key-marker",
            "version-id-marker",
            "upload-id-marker",
            "max-uploads",
            "max-parts",
            "part-number-marker",
            "max-buckets",
            "bucket-region",
            "x-id",
            "AWSAccessKeyId",
            "Expires",
            "Signature",
            "content-type",
            "content-md5");

    /** Headers that ask for what the gateway does not do, by how they begin, each with the values that ask for nothing. */
    private static final Map<String, Set<String>> UNSUPPORTED = Map.of(
            "x-amz-acl", Set.of("private", "bucket-owner-full-control"),
            "x-amz-grant-", Set.of(),
            "x-amz-server-side-encryption-", Set.of(),
            "x-amz-server-side-encryption", Set.of("AES256"),
            "x-amz-copy-source-server-side-encryption", Set.of(),
            "x-amz-storage-class", Set.of("STANDARD"),
            "x-amz-website-redirect-location", Set.of(),
            "x-amz-write-offset-bytes", Set.of(),
            "x-amz-if-match-", Set.of(),
            "x-amz-mfa", Set.of());

    private Routes() {}

    static Operation find(S3Request request) {
        request.headers()
                .forEach((name, value) -> UNSUPPORTED.forEach((start, harmless) -> {
                    if (name.startsWith(start) && !value.isEmpty() && !harmless.contains(value)) {
                        throw S3Error.NOT_IMPLEMENTED.because("The gateway does not support that " + name);
                    }
                }));
        String selectors = request.query().keySet().stream()
                .filter(name -> isSelector(name) && !name.equals("versionId"))
                .map(name -> " " + name)
                .collect(Collectors.joining());
        String target = request.bucket().isEmpty() ? " service" : " bucket";
        Operation found = request.key().isEmpty() ? null : OPERATIONS.get(request.method() + " version" + selectors);
        if (found == null && request.versionId() == null) {
            found = OPERATIONS.get(request.method() + (request.key().isEmpty() ? target : " object") + selectors);
        }
        return S3Error.NOT_IMPLEMENTED.ifNull(found, "The gateway does not support this operation");
    }

    /** Version 2 signs only some parameters. Here they are all that could turn a URL to another use. */
    static boolean isSignedInVersion2(String parameter) {
        return parameter.startsWith("response-") || (isSelector(parameter) && !parameter.equals("list-type"));
    }

    private static boolean isSelector(String parameter) {
        return !ARGUMENTS.contains(parameter)
                && !parameter.startsWith("response-")
                && !parameter.toLowerCase(Locale.ROOT).startsWith(S3Request.AMZ);
    }

    private static Map.Entry<String, Operation> route(String request, Operation operation) {
        return Map.entry(request, operation);
    }
}
