package org.shardproof.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import org.shardproof.core.io.Json;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;
import software.amazon.awssdk.awscore.defaultsmode.DefaultsMode;
import software.amazon.awssdk.awscore.retry.AwsRetryStrategy;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.http.apache5.Apache5HttpClient;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.S3Client;

/** {@code shardproof serve} on the shared network, through the launcher, and the AWS SDK as its client. */
final class GatewayProcess implements AutoCloseable {
    final Process process;
    final String browserUrl;
    final String accessKey;
    final String secretKey;
    final S3Client s3;

    GatewayProcess() throws IOException {
        process = Cli.SHARED
                .with("SHARDPROOF_JAVA_OPTS", "-Xmx256m -XX:TieredStopAtLevel=1")
                .builder("serve", "--port", 0, "--json")
                .redirectError(ProcessBuilder.Redirect.appendTo(
                        SharedServer.WORK.resolve("gateway.log").toFile()))
                .start();
        String line = process.inputReader().readLine();
        assertThat(line).as("what serve prints; see gateway.log").isNotNull();
        JsonNode report = Json.parse(line, JsonNode.class);
        browserUrl = report.get("browser_url").asText();
        accessKey = report.get("access_key").asText();
        secretKey = report.get("secret_key").asText();
        s3 = S3Client.builder()
                .endpointOverride(URI.create(report.get("s3_url").asText()))
                .region(Region.US_EAST_1)
                .httpClientBuilder(Apache5HttpClient.builder().socketTimeout(Duration.ofMinutes(2)))
                .defaultsMode(DefaultsMode.LEGACY)
                .credentialsProvider(StaticCredentialsProvider.create(AwsBasicCredentials.create(accessKey, secretKey)))
                .overrideConfiguration(settings -> settings.retryStrategy(AwsRetryStrategy.doNotRetry()))
                .build();
    }

    void put(String bucket, String key, byte[] content) {
        s3.putObject(put -> put.bucket(bucket).key(key), RequestBody.fromBytes(content));
    }

    byte[] get(String bucket, String key) {
        return s3.getObjectAsBytes(get -> get.bucket(bucket).key(key)).asByteArray();
    }

    @Override
    public void close() {
        s3.close();
        process.destroyForcibly().onExit().join();
    }
}
