package org.shardproof.cli.payara;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.SecureRandom;
import java.security.cert.X509Certificate;
import java.util.Base64;
import java.util.List;
import java.util.Properties;
import org.shardproof.cli.home.Home;
import org.shardproof.cli.home.NetworkSettings;
import org.shardproof.client.http.Pem;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.DurableFiles;

/** Makes a stopped Payara domain fit to host a home's nodes. */
public record DomainSetup(Home home, Distribution distribution, Path domain) {
    /** Payara's stock master password. The keystore is kept private by its permissions, like the key that it is made from. */
    private static final char[] MASTER = "changeit".toCharArray();

    private static final int SALT_BYTES = 8;
    private static final int HASH_ROUNDS = 100;

    /** An https address without a certificate is that of a proxy on this machine. */
    public static DomainXml.Listener listenerOf(Home home, NetworkSettings settings) {
        boolean given = settings.url().getScheme().equals("https") && home.tls().hasGiven();
        boolean issued = settings.needsIssuedCertificate(home);
        ShardproofException.require(
                given || issued || settings.address().isLoopback(),
                ErrorCode.INVALID_PARAMETERS,
                "listening on " + settings.address().bindAddress() + " needs TLS: give an https --url");
        ShardproofException.require(
                !issued || settings.hostsLedger() || home.tls().hasIssued(settings.host()),
                ErrorCode.INVALID_PARAMETERS,
                "this server has no certificate for " + settings.host()
                        + "; give 'shardproof join' or 'relocate' a token from the ledger's operator, or put a certificate in "
                        + home.certificate() + " and its key in " + home.certificateKey());
        // Nobody who trusts the certificate that was meant would reach a server that went on without it.
        ShardproofException.require(
                !issued
                        || home.tls().authority().isPresent()
                        || !(Files.exists(home.certificateKey()) || Files.isSymbolicLink(home.certificate())),
                ErrorCode.INVALID_PARAMETERS,
                home.certificate() + " is missing, or links to nothing; put the certificate there, or remove it and "
                        + home.certificateKey() + " to let the network issue one");
        if (given) {
            Pem.keyOf(home.certificate(), home.certificateKey());
        }
        return new DomainXml.Listener(settings.address().bindAddress(), settings.port(), given || issued);
    }

    public void apply(LaunchConfig launch) throws IOException {
        DomainXml.Listener listener = listenerOf(home, launch.settings());
        new DomainXml(config("domain.xml"))
                .configure(
                        distribution.domainSetup(),
                        listener,
                        launch.opensAdmin(),
                        launch.heap(),
                        home.hostProperties(),
                        Hashes.sha3("domain:" + home.adminPassword()).hex());
        DurableFiles.write(config("compiler.json"), Files.readAllBytes(distribution.compilerSetup()));
        overrideLogging();
        setAdminPassword();
        if (listener.tls()) {
            storeCertificate();
        }
    }

    private void overrideLogging() throws IOException {
        Properties logging = new Properties();
        for (Path source : List.of(config("logging.properties"), distribution.loggingSetup())) {
            try (InputStream in = Files.newInputStream(source)) {
                logging.load(in);
            }
        }
        ByteArrayOutputStream merged = new ByteArrayOutputStream();
        logging.store(merged, null);
        DurableFiles.write(config("logging.properties"), merged.toByteArray());
    }

    /** In the form of Payara's file realm, so that the server never runs without a password, as it would have to for asadmin. */
    private void setAdminPassword() throws IOException {
        byte[] salt = new byte[SALT_BYTES];
        new SecureRandom().nextBytes(salt);
        byte[] hash = Hashes.sha256(home.adminPassword().getBytes(UTF_8), salt);
        for (int round = 1; round < HASH_ROUNDS; round++) {
            hash = Hashes.sha256(hash);
        }
        String entry = Base64.getEncoder()
                .encodeToString(ByteBuffer.allocate(hash.length + salt.length)
                        .put(hash)
                        .put(salt)
                        .array());
        DurableFiles.write(config("admin-keyfile"), ("admin;{SSHA256}" + entry + ";asadmin\n").getBytes(UTF_8));
    }

    private void storeCertificate() throws IOException {
        List<X509Certificate> chain = Pem.certificates(home.tls().servedCertificate());
        ByteArrayOutputStream stored = new ByteArrayOutputStream();
        try {
            KeyStore store = KeyStore.getInstance(config("keystore.p12").toFile(), MASTER);
            store.setKeyEntry("shardproof", home.tls().servedKey(), MASTER, chain.toArray(X509Certificate[]::new));
            store.store(stored, MASTER);
        } catch (GeneralSecurityException e) {
            throw new ShardproofException(
                    ErrorCode.INVALID_PARAMETERS,
                    "cannot use " + home.tls().servedCertificate() + ": " + e.getMessage(),
                    e);
        }
        DurableFiles.write(config("keystore.p12"), stored.toByteArray());
    }

    private Path config(String name) {
        return domain.resolve("config").resolve(name);
    }
}
