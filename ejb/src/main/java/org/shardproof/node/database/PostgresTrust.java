package org.shardproof.node.database;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.regex.Pattern;
import org.shardproof.client.http.CertificateAuthorities;
import org.shardproof.client.http.Pem;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.config.HostConfig;
import org.shardproof.core.io.DurableFiles;

/** Has the driver check the database's certificate against the authorities that nodes trust. */
final class PostgresTrust {
    private PostgresTrust() {}

    /**
     * The value for the driver's {@code sslrootcert}, which takes only a file; {@code copy} is where to write one. Empty
     * if no certificate is checked, or the operator has given the driver authorities of its own.
     */
    static Optional<Path> rootCertificates(HostConfig.DatabaseServer server, Path copy) {
        ShardproofException.require(
                !has(server, "sslfactory=[^&]*DefaultJavaSSLFactory"),
                ErrorCode.INVALID_PARAMETERS,
                "with DefaultJavaSSLFactory, database.url would trust a key that ships in every Payara;"
                        + " replace sslfactory with sslmode=verify-full");
        boolean verifies = has(server, "(?i)sslmode=verify-(ca|full)")
                || (has(server, "ssl(=|=(?i)true)?") && !has(server, "sslmode=[^&]*"));
        if (!verifies
                || has(server, "(sslrootcert|sslfactory)=[^&]*")
                || Files.exists(Path.of(System.getProperty("user.home"), ".postgresql", "root.crt"))) {
            return Optional.empty();
        }
        try {
            DurableFiles.write(
                    copy,
                    Pem.text(CertificateAuthorities.inFileOrJdk(server.trusted())
                                    .certificates())
                            .getBytes(US_ASCII));
        } catch (IOException e) {
            throw ShardproofException.io("write " + copy, e);
        }
        return Optional.of(copy);
    }

    private static boolean has(HostConfig.DatabaseServer server, String parameter) {
        return Pattern.compile("[?&]" + parameter + "(&|$)")
                .matcher(server.url())
                .find();
    }
}
