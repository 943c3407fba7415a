package org.shardproof.client.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.cert.X509Certificate;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.core.ShardproofException;
import org.shardproof.testing.SelfSigned;

class PemTest {
    private static SelfSigned own;

    @TempDir
    private Path directory;

    @BeforeAll
    static void createCertificate() throws Exception {
        own = SelfSigned.create();
    }

    @Test
    void blocksAreFoundHoweverFilesWereJoinedOrPasted() throws Exception {
        String one = own.certificatePem();
        X509Certificate certificate = Pem.certificates(save(one)).get(0);

        for (String two : List.of(
                one.strip() + one,
                "\uFEFF" + one + "\uFEFF" + one,
                (one + one).indent(4),
                (one + one).replaceAll("\\R", " "),
                "subject=CN = one\n" + one + own.keyPem() + "# the second\n" + one,
                Pem.text(List.of(certificate, certificate)))) {
            assertThat(Pem.certificates(save(two))).containsExactly(certificate, certificate);
        }
        assertThat(Pem.privateKey(
                                save(one + own.keyPem()),
                                certificate.getPublicKey().getAlgorithm())
                        .getEncoded())
                .isEqualTo(own.keyDer());
    }

    @Test
    void aDamagedOrAbsentBlockIsRefused() throws Exception {
        String one = own.certificatePem();

        for (String damaged : List.of(one.substring(0, one.length() / 2), one.replaceFirst("MII", "M?I"))) {
            Path file = save(one + damaged);
            assertThatThrownBy(() -> Pem.certificates(file))
                    .isInstanceOf(ShardproofException.class)
                    .hasMessageContaining("damaged");
        }
        Path otherForm = save(own.keyPem().replace("PRIVATE KEY", "EC PRIVATE KEY"));
        assertThatThrownBy(() -> Pem.privateKey(otherForm, "EC")).hasMessageContaining("openssl pkcs8");
    }

    private Path save(String text) throws IOException {
        return Files.writeString(directory.resolve("file.pem"), text);
    }
}
