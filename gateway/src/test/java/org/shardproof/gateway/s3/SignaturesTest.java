package org.shardproof.gateway.s3;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.gateway.s3.TestGateway.get;
import static org.shardproof.gateway.s3.TestGateway.list;
import static org.shardproof.gateway.s3.TestGateway.put;

import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.time.Clock;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.shardproof.gateway.keys.AccessKey;
import software.amazon.awssdk.checksums.DefaultChecksumAlgorithm;
import software.amazon.awssdk.http.ContentStreamProvider;
import software.amazon.awssdk.http.SdkHttpMethod;
import software.amazon.awssdk.http.SdkHttpRequest;
import software.amazon.awssdk.http.auth.aws.signer.AwsV4HttpSigner;
import software.amazon.awssdk.http.auth.spi.signer.SignRequest;
import software.amazon.awssdk.http.auth.spi.signer.SignedRequest;
import software.amazon.awssdk.identity.spi.AwsCredentialsIdentity;

/** Requests that the SDK signs, sent as they are and with one thing changed. */
class SignaturesTest extends BucketFixture {

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aChangedOrCutBodyIsNotPublished(boolean chunked) throws IOException {
        SignedRequest signed = sign(
                SdkHttpMethod.PUT,
                gateway.url() + "/bucket/k",
                "some data",
                request -> request.putProperty(AwsV4HttpSigner.CHUNK_ENCODING_ENABLED, chunked)
                        .putProperty(AwsV4HttpSigner.CHECKSUM_ALGORITHM, DefaultChecksumAlgorithm.CRC32));
        assertThat(send(signed, text -> text.replace("some data", "same data")))
                .contains(chunked ? "SignatureDoesNotMatch" : "XAmzContentSHA256Mismatch");
        assertThat(send(signed, text -> text.replace("/bucket/k", "/bucket/j"))).contains("SignatureDoesNotMatch");
        assertThat(send(signed, text -> text.replaceFirst("\r\n", "\r\nx-amz-meta-a: b\r\n")))
                .contains("AccessDenied");
        assertThat(send(signed, text -> text.substring(0, text.indexOf("some data") + 4)))
                .doesNotContain(" 200 ");
        assertThat(list(s3, "")).isEmpty();
        assertThat(send(signed, text -> text)).startsWith("HTTP/1.1 200");
        assertThat(get(s3, "k")).isEqualTo("some data");
    }

    @Test
    void aPresignedUrlServesOneUseForItsTime() throws IOException {
        put(s3, "k", "<script>");
        Function<Duration, SignedRequest> signedAgo = age -> sign(
                SdkHttpMethod.GET,
                gateway.url() + "/bucket/k",
                "",
                request -> request.putProperty(AwsV4HttpSigner.AUTH_LOCATION, AwsV4HttpSigner.AuthLocation.QUERY_STRING)
                        .putProperty(AwsV4HttpSigner.PAYLOAD_SIGNING_ENABLED, false)
                        .putProperty(AwsV4HttpSigner.EXPIRATION_DURATION, Duration.ofHours(2))
                        .putProperty(AwsV4HttpSigner.SIGNING_CLOCK, Clock.offset(Clock.systemUTC(), age.negated())));
        SignedRequest fresh = signedAgo.apply(Duration.ofHours(1));
        assertThat(send(fresh, text -> text))
                .contains("Content-Security-Policy: sandbox")
                .endsWith("<script>");
        assertThat(send(fresh, text -> text.replace("GET ", "DELETE "))).contains("SignatureDoesNotMatch");
        assertThat(send(signedAgo.apply(Duration.ofHours(3)), text -> text)).contains("Request has expired");
    }

    @Test
    void theHostMayNameTheBucket() throws IOException {
        put(s3, "dir/k", "found");
        assertThat(send(sign(SdkHttpMethod.GET, "http://bucket.localhost:1/dir/k", "", request -> {}), text -> text))
                .endsWith("found");
    }

    @Test
    void oldUnsignedAndMalformedRequestsAreRefused() throws IOException {
        SignedRequest old = sign(
                SdkHttpMethod.GET,
                gateway.url() + "/bucket",
                "",
                request -> request.putProperty(
                        AwsV4HttpSigner.SIGNING_CLOCK, Clock.offset(Clock.systemUTC(), Duration.ofMinutes(-16))));
        assertThat(send(old, text -> text)).contains("RequestTimeTooSkewed");
        assertThat(send(old, text -> text.replace("Authorization", "Other"))).contains("AccessDenied");
        for (String xml : List.of(
                "<!DOCTYPE Delete [<!ENTITY k 'k'>]><Delete><Object><Key>&k;</Key></Object></Delete>",
                "<Delete>".repeat(5000),
                "")) {
            assertThat(send(
                            sign(SdkHttpMethod.POST, gateway.url() + "/bucket?delete", xml, request -> {}),
                            text -> text))
                    .contains("MalformedXML");
        }
    }

    @Test
    void metricsTakeAKey() throws IOException {
        AccessKey key = gateway.keys().owner();
        Function<String, String> request = secret -> "GET /-/metrics HTTP/1.0\r\nAuthorization: Basic "
                + Base64.getEncoder().encodeToString((key.accessKey() + ":" + secret).getBytes(UTF_8)) + "\r\n\r\n";
        assertThat(exchange(request.apply("wrong"))).startsWith("HTTP/1.1 401");
        assertThat(exchange(request.apply(key.secretKey())))
                .contains("shardproof_gateway_requests_total{service=\"s3\",status=\"200\"} 1");
    }

    private SignedRequest sign(
            SdkHttpMethod method, String url, String body, Consumer<SignRequest.Builder<AwsCredentialsIdentity>> more) {
        return AwsV4HttpSigner.create()
                .sign(request -> more.accept(request.identity(
                                TestGateway.credentials(gateway.keys().owner()).resolveCredentials())
                        .request(SdkHttpRequest.builder()
                                .method(method)
                                .uri(URI.create(url))
                                .putHeader("Content-Length", "" + body.length())
                                .build())
                        .payload(body.isEmpty() ? null : ContentStreamProvider.fromUtf8String(body))
                        .putProperty(AwsV4HttpSigner.SERVICE_SIGNING_NAME, "s3")
                        .putProperty(AwsV4HttpSigner.REGION_NAME, "anywhere")));
    }

    private String send(SignedRequest signed, UnaryOperator<String> change) throws IOException {
        SdkHttpRequest request = signed.request();
        StringBuilder text = new StringBuilder(request.method() + " " + request.encodedPath()
                + request.encodedQueryParameters().map(query -> "?" + query).orElse("") + " HTTP/1.1\r\n");
        request.forEachHeader((name, values) -> text.append(name + ": " + String.join(",", values) + "\r\n"));
        text.append("Connection: close\r\n\r\n");
        if (signed.payload().isPresent()) {
            text.append(new String(signed.payload().get().newStream().readAllBytes(), ISO_8859_1));
        }
        return exchange(change.apply(text.toString()));
    }

    private String exchange(String request) throws IOException {
        try (Socket socket = new Socket(gateway.url().getHost(), gateway.url().getPort())) {
            socket.getOutputStream().write(request.getBytes(ISO_8859_1));
            socket.shutdownOutput();
            return new String(socket.getInputStream().readAllBytes(), ISO_8859_1);
        }
    }
}
