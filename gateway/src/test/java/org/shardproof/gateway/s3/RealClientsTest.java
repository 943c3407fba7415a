package org.shardproof.gateway.s3;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.time.Clock;
import java.util.Map;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.shardproof.gateway.MemoryVolume;
import org.shardproof.gateway.keys.AccessKey;
import org.shardproof.testing.Shell;

/** People's own tools, with their default settings. They frame and sign differently over HTTP and TLS. */
class RealClientsTest {
    private static final Map<String, String> SCRIPTS = Map.of(
            "rclone", """
                export RCLONE_CONFIG=/dev/null RCLONE_S3_PROVIDER=Other RCLONE_S3_ENV_AUTH=true RCLONE_S3_ENDPOINT=$AWS_ENDPOINT_URL
                rclone sync tree :s3:bucket/tree
                touch -d yesterday tree/small && rm tree/dir/gone
                rclone sync tree :s3:bucket/tree
                rclone check tree :s3:bucket/tree
                rclone copy :s3:bucket/tree back
                """,
            "restic", """
                export RESTIC_REPOSITORY=s3:$AWS_ENDPOINT_URL/bucket RESTIC_PASSWORD=secret
                restic init
                (cd tree && restic backup . && rm dir/gone && restic backup .)
                restic forget --keep-last 1 --prune --max-unused 0
                restic check --read-data
                restic restore latest --target back
                """,
            "aws", """
                aws s3 sync tree s3://bucket/tree
                aws s3 sync s3://bucket/tree back
                """,
            "python3", """
                python3 - <<'END'
                import boto3, pathlib, urllib.request
                s3 = boto3.client('s3')
                s3.create_bucket(Bucket='bucket')
                for file in filter(pathlib.Path.is_file, pathlib.Path('tree').rglob('*')):
                    back = 'back' / file.relative_to('tree')
                    back.parent.mkdir(parents=True, exist_ok=True)
                    s3.upload_file(file, 'bucket', str(file))
                    s3.download_file('bucket', str(file), back)
                    url = s3.generate_presigned_url('get_object', {'Bucket': 'bucket', 'Key': str(file), 'ResponseContentType': 'a/b'})
                    assert 'AWSAccessKeyId' in url and urllib.request.urlopen(url).read() == file.read_bytes()
                END
                """);

    @TempDir
    Path home;

    @ParameterizedTest
    @CsvSource({
        "rclone,false",
        "rclone,true",
        "restic,false",
        "restic,true",
        "aws,false",
        "aws,true",
        "python3,false",
        "python3,true"
    })
    void aTreeComesBack(String client, boolean tls) throws IOException, GeneralSecurityException {
        String tools = System.getProperty("shardproof.s3.clients");
        Assumptions.assumeTrue(tools != null, "shardproof.s3.clients names no folder of programs");
        Path tree = Files.createDirectories(home.resolve("tree/dir")).resolve("..");
        Files.write(tree.resolve("large"), TestGateway.noise(9 << 20));
        Files.write(tree.resolve("dir/gone"), TestGateway.noise(1000));
        Files.writeString(tree.resolve("dir/a b+c%20&d"), "");
        Files.writeString(tree.resolve("small"), "small");
        MemoryVolume volume = new MemoryVolume(Clock.systemUTC());
        try (TestGateway gateway = tls ? TestGateway.withTls(volume, home) : new TestGateway(volume, home)) {
            AccessKey key = gateway.keys().owner();
            if (client.equals("aws")) {
                // Each start of it costs a second.
                TestGateway.storeFile(volume, "/bucket/other", "");
            }
            String output = Shell.run(
                    home, """
                unset $(compgen -e | grep -iE '^(aws|rclone|restic)_|_proxy$|_ca_bundle$')
                export HOME=$PWD PATH='%s':$PATH AWS_EC2_METADATA_DISABLED=true AWS_DEFAULT_REGION=us-east-1
                export AWS_ENDPOINT_URL=%s AWS_ACCESS_KEY_ID=%s AWS_SECRET_ACCESS_KEY=%s
                [ ! -f server.pem ] || export SSL_CERT_FILE=$PWD/server.pem REQUESTS_CA_BUNDLE=$PWD/server.pem
                %s
                diff -r tree back && echo the same
                """.formatted(tools, gateway.url(), key.accessKey(), key.secretKey(), SCRIPTS.get(client)));
            assertThat(output).endsWith("the same\n");
        }
    }
}
