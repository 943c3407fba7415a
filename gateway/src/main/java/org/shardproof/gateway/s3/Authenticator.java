package org.shardproof.gateway.s3;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.time.Clock;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.eclipse.jetty.http.HttpDateTime;
import org.jspecify.annotations.Nullable;
import org.shardproof.gateway.buckets.S3Error;
import org.shardproof.gateway.keys.AccessKey;
import org.shardproof.gateway.keys.AccessKeys;

/** Tells whose request it is: by a signature of version 4 in a header or the query, or one of version 2 in the query. */
record Authenticator(AccessKeys keys, Clock clock) {
    static final String PAYLOAD_HASH = "x-amz-content-sha256";
    static final String UNSIGNED = "UNSIGNED-PAYLOAD";

    private static final Duration SKEW = Duration.ofMinutes(15);
    private static final Duration LONGEST_LIFE = Duration.ofDays(7);
    private static final DateTimeFormatter TIME =
            DateTimeFormatter.ofPattern("uuuuMMdd'T'HHmmss'Z'", Locale.ROOT).withZone(ZoneOffset.UTC);
    private static final Pattern CREDENTIAL = Pattern.compile("([^/]+)/([0-9]{8}/[^/]*/s3/aws4_request)");
    private static final Pattern SPACES = Pattern.compile("[ \t]+");

    /** {@code chain} is null for version 2. */
    record Caller(AccessKey key, @Nullable SignatureChain chain) {}

    /** What a signature of version 4 comes with. */
    private record Claim(String credential, String time, String headers, String signature, String payload) {}

    Caller authenticate(S3Request request) {
        String authorization = request.header("authorization");
        if (authorization != null) {
            return byHeader(request, authorization);
        } else if (request.parameter("X-Amz-Algorithm") != null) {
            return byQuery(request);
        }
        S3Error.ACCESS_DENIED.unless(request.parameter("AWSAccessKeyId") != null, "The request is not signed");
        return byVersion2(request);
    }

    /** For scrapers of metrics, which cannot sign. */
    boolean hasPassword(S3Request request) {
        String[] authorization =
                requireNonNullElse(request.header("authorization"), "").split(" ", 2);
        try {
            String[] pair = authorization.length == 2 && authorization[0].equalsIgnoreCase("Basic")
                    ? new String(Base64.getDecoder().decode(authorization[1]), UTF_8).split(":", 2)
                    : new String[0];
            return pair.length == 2
                    && keys.find(pair[0]).filter(key -> key.hasSecret(pair[1])).isPresent();
        } catch (IllegalArgumentException e) {
            return false;
        }
    }

    private Caller byHeader(S3Request request, String authorization) {
        S3Error.INVALID_REQUEST.unless(
                authorization.startsWith(SignatureChain.ALGORITHM + " "),
                "Sign the request with " + SignatureChain.ALGORITHM);
        Map<String, String> fields = new HashMap<>();
        for (String field :
                authorization.substring(SignatureChain.ALGORITHM.length()).split(",", -1)) {
            String[] halves = field.strip().split("=", 2);
            fields.put(halves[0], halves[halves.length - 1]);
        }
        UnaryOperator<String> field =
                name -> S3Error.AUTHORIZATION_HEADER_MALFORMED.ifNull(fields.get(name), name + " is missing");
        String time = request.header("x-amz-date");
        if (time == null) {
            long date = HttpDateTime.parseToEpoch(requireNonNullElse(request.header("date"), ""));
            time = date < 0 ? "" : TIME.format(Instant.ofEpochMilli(date));
        }
        S3Error.REQUEST_TIME_TOO_SKEWED.unless(
                Duration.between(parse(time), clock.instant()).abs().compareTo(SKEW) <= 0,
                "The request's time is more than 15 minutes from the gateway's");
        String payload = S3Error.INVALID_REQUEST.ifNull(request.header(PAYLOAD_HASH), PAYLOAD_HASH + " is missing");
        return verify(
                request,
                new Claim(
                        field.apply("Credential"),
                        time,
                        field.apply("SignedHeaders"),
                        field.apply("Signature"),
                        payload));
    }

    private Caller byQuery(S3Request request) {
        UnaryOperator<String> field = name -> S3Error.AUTHORIZATION_QUERY_PARAMETERS_ERROR.ifNull(
                request.parameter("X-Amz-" + name), "X-Amz-" + name + " is missing");
        String life = field.apply("Expires");
        S3Error.AUTHORIZATION_QUERY_PARAMETERS_ERROR.unless(
                field.apply("Algorithm").equals(SignatureChain.ALGORITHM)
                        && life.matches("-?[0-9]{1,9}")
                        && Long.parseLong(life) <= LONGEST_LIFE.toSeconds(),
                "A URL is signed with " + SignatureChain.ALGORITHM + ", for at most 7 days");
        Instant signed = parse(field.apply("Date"));
        S3Error.ACCESS_DENIED.unless(!signed.minus(SKEW).isAfter(clock.instant()), "Request is not valid yet");
        requireUnexpired(signed.getEpochSecond() + Long.parseLong(life));
        return verify(
                request,
                new Claim(
                        field.apply("Credential"),
                        field.apply("Date"),
                        field.apply("SignedHeaders"),
                        field.apply("Signature"),
                        requireNonNullElse(request.header(PAYLOAD_HASH), UNSIGNED)));
    }

    private Caller verify(S3Request request, Claim claim) {
        Matcher credential = CREDENTIAL.matcher(claim.credential());
        S3Error.AUTHORIZATION_HEADER_MALFORMED.unless(
                credential.matches() && credential.group(2).regionMatches(0, claim.time(), 0, "yyyymmdd".length()),
                "The credential must be KEY/DATE/REGION/s3/aws4_request, with the request's date");
        AccessKey key = require(credential.group(1));
        List<String> signed = List.of(claim.headers().split(";", -1));
        requireSigned(request, signed);
        String query = request.query().entrySet().stream()
                .filter(pair -> !pair.getKey().equals("X-Amz-Signature"))
                .map(pair -> Map.entry(Uris.encode(pair.getKey()), Uris.encode(pair.getValue())))
                .sorted(Map.Entry.comparingByKey())
                .map(pair -> pair.getKey() + "=" + pair.getValue())
                .collect(Collectors.joining("&"));
        String headers = signed.stream()
                .map(name -> name + ":"
                        + SPACES.matcher(requireNonNullElse(request.header(name), ""))
                                .replaceAll(" ") + "\n")
                .collect(Collectors.joining());
        SignatureChain chain = new SignatureChain(key.secretKey(), claim.time(), credential.group(2));
        chain.verifyRequest(
                String.join(
                        "\n",
                        request.method(),
                        Uris.encodePath(request.path()),
                        query,
                        headers,
                        claim.headers(),
                        claim.payload()),
                claim.signature());
        return new Caller(key, chain);
    }

    /** Otherwise the holder of a presigned URL could add a header that makes its put a copy. */
    private static void requireSigned(S3Request request, List<String> signed) {
        Map<String, String> inQuery = new HashMap<>();
        request.query().forEach((name, value) -> inQuery.put(name.toLowerCase(Locale.ROOT), Uris.asHeader(value)));
        S3Error.ACCESS_DENIED.unless(signed.contains("host"), "The host must be signed");
        request.headers()
                .forEach((name, value) -> S3Error.ACCESS_DENIED.unless(
                        !name.startsWith(S3Request.AMZ)
                                || name.equals(PAYLOAD_HASH)
                                || signed.contains(name)
                                || value.equals(inQuery.get(name)),
                        "The header " + name + " is not signed"));
    }

    private Caller byVersion2(S3Request request) {
        AccessKey key = require(request.text("AWSAccessKeyId"));
        String expires = request.text("Expires");
        requireUnexpired(S3Request.number(expires, "Expires"));
        StringJoiner signed = new StringJoiner("\n").add(request.method());
        for (String name : List.of("content-md5", "content-type")) {
            signed.add(requireNonNullElse(request.header(name), ""));
        }
        signed.add(expires);
        request.headers().forEach((name, value) -> {
            if (name.startsWith(S3Request.AMZ)) {
                signed.add(name + ":" + value);
            }
        });
        String query = request.query().entrySet().stream()
                .filter(pair -> Routes.isSignedInVersion2(pair.getKey()))
                .map(pair -> pair.getKey() + (pair.getValue().isEmpty() ? "" : "=" + Uris.asHeader(pair.getValue())))
                .collect(Collectors.joining("&"));
        String path = request.key().isEmpty() && !request.bucket().isEmpty()
                ? "/" + request.bucket() + "/"
                : (request.hostBucket().isEmpty() ? "" : "/" + request.hostBucket()) + request.rawPath();
        signed.add(path + (query.isEmpty() ? "" : "?" + query));
        Hmac.verify(
                Base64.getEncoder().encodeToString(Hmac.SHA1.of(key.secretKey().getBytes(UTF_8), signed.toString())),
                request.text("Signature"));
        return new Caller(key, null);
    }

    private AccessKey require(String accessKey) {
        return keys.find(accessKey)
                .orElseThrow(
                        () -> S3Error.INVALID_ACCESS_KEY_ID.because("The access key does not exist, or was revoked"));
    }

    private void requireUnexpired(long end) {
        S3Error.ACCESS_DENIED.unless(clock.instant().getEpochSecond() < end, "Request has expired");
    }

    private static Instant parse(String time) {
        try {
            return TIME.parse(time, Instant::from);
        } catch (DateTimeException e) {
            throw S3Error.ACCESS_DENIED.because("The request needs a valid x-amz-date or Date");
        }
    }
}
