package org.shardproof.bench;

import java.io.IOException;
import java.nio.file.Path;
import java.util.UUID;

/** An S3 server, and the commands of its clients. */
record Endpoint(String url, String accessKey, String secretKey) {
    /** Makes a repository, and returns the command for it. */
    Program newRestic(Path cache) throws IOException {
        Program restic = withKeys(Program.of("restic"))
                .with("RESTIC_REPOSITORY", "s3:" + url + "/" + UUID.randomUUID())
                .with("RESTIC_PASSWORD", secretKey)
                .with("RESTIC_CACHE_DIR", cache);
        restic.and("init").run();
        return restic;
    }

    /** Its remote is {@code :s3:}. */
    Program rclone() {
        return withKeys(Program.of("rclone"))
                .with("RCLONE_CONFIG", "/dev/null")
                .with("RCLONE_S3_PROVIDER", "Other")
                .with("RCLONE_S3_ENV_AUTH", true)
                .with("RCLONE_S3_ENDPOINT", url);
    }

    /** Its remote {@code :crypt:} encrypts, and stores in a new bucket. */
    Program newRcloneCrypt() throws IOException {
        String bucket = ":s3:" + UUID.randomUUID();
        rclone().and("mkdir", bucket).run();
        return rclone().with("RCLONE_CRYPT_REMOTE", bucket)
                .with(
                        "RCLONE_CRYPT_PASSWORD",
                        rclone().and("obscure", secretKey).run().output().strip());
    }

    /** It makes all its requests in turn, on one connection. */
    Program curl() {
        return Program.of("curl", "--silent", "--show-error", "--fail", "--fail-early", "--noproxy", "*")
                .and("--aws-sigv4", "aws:amz:us-east-1:s3", "--user", accessKey + ":" + secretKey)
                .and("--header", "x-amz-content-sha256: UNSIGNED-PAYLOAD");
    }

    private Program withKeys(Program client) {
        return client.with("AWS_ACCESS_KEY_ID", accessKey)
                .with("AWS_SECRET_ACCESS_KEY", secretKey)
                .with("AWS_EC2_METADATA_DISABLED", true);
    }
}
