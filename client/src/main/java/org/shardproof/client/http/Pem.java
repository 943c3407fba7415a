package org.shardproof.client.http;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import javax.net.ssl.SSLContext;
import org.bouncycastle.util.encoders.DecoderException;
import org.bouncycastle.util.io.pem.PemObject;
import org.bouncycastle.util.io.pem.PemReader;
import org.bouncycastle.util.io.pem.PemWriter;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.io.TextFiles;

/** Certificates and keys, as OpenSSL and Let's Encrypt write them. */
public final class Pem {
    private static final int DER_SEQUENCE = 0x30;
    private static final int DER_INTEGER = 0x02;

    private Pem() {}

    /** Empty if there is no such file. */
    public static Optional<SSLContext> trust(Path file) {
        return Files.exists(file)
                ? Optional.of(new CertificateAuthorities(certificates(file)).context())
                : Optional.empty();
    }

    public static String text(List<X509Certificate> certificates) {
        StringWriter text = new StringWriter();
        try (PemWriter out = new PemWriter(text)) {
            for (X509Certificate certificate : certificates) {
                out.writeObject(new PemObject("CERTIFICATE", certificate.getEncoded()));
            }
        } catch (CertificateException | IOException e) {
            throw new IllegalStateException("a certificate that was read can be written", e);
        }
        return text.toString();
    }

    public static String text(PrivateKey key) {
        StringWriter text = new StringWriter();
        try (PemWriter out = new PemWriter(text)) {
            out.writeObject(new PemObject("PRIVATE KEY", key.getEncoded()));
        } catch (IOException e) {
            throw new IllegalStateException("a string can be written", e);
        }
        return text.toString();
    }

    public static List<X509Certificate> certificates(Path file) {
        requireNotDer(file, "x509");
        List<X509Certificate> certificates = new ArrayList<>();
        try {
            for (byte[] block : blocks(file, "CERTIFICATE", "")) {
                certificates.add((X509Certificate)
                        CertificateFactory.getInstance("X.509").generateCertificate(new ByteArrayInputStream(block)));
            }
        } catch (CertificateException e) {
            throw new ShardproofException(ErrorCode.INVALID_PARAMETERS, file + " holds a damaged certificate", e);
        }
        return certificates;
    }

    public static PrivateKey privateKey(Path file, String algorithm) {
        requireNotDer(file, "pkey");
        byte[] block = blocks(
                        file, "PRIVATE KEY", "; convert a key of another form with 'openssl pkcs8 -topk8 -nocrypt'")
                .get(0);
        try {
            return KeyFactory.getInstance(algorithm).generatePrivate(new PKCS8EncodedKeySpec(block));
        } catch (GeneralSecurityException e) {
            throw new ShardproofException(
                    ErrorCode.INVALID_PARAMETERS,
                    file + " is not an " + algorithm + " key, as the certificate needs",
                    e);
        }
    }

    /** The key of a file's first certificate. With another, a server would start, and fail every handshake. */
    public static PrivateKey keyOf(Path certificateFile, Path keyFile) {
        X509Certificate certificate = certificates(certificateFile).get(0);
        PrivateKey key = privateKey(keyFile, certificate.getPublicKey().getAlgorithm());
        try {
            Signature test = Signature.getInstance(Map.of("RSA", "SHA256withRSA", "EC", "SHA256withECDSA")
                    .getOrDefault(key.getAlgorithm(), key.getAlgorithm()));
            test.initSign(key);
            byte[] signature = test.sign();
            test.initVerify(certificate.getPublicKey());
            if (test.verify(signature)) {
                return key;
            }
            throw new GeneralSecurityException("another key");
        } catch (GeneralSecurityException e) {
            throw new ShardproofException(
                    ErrorCode.INVALID_PARAMETERS,
                    keyFile + " is not the key of the first certificate in " + certificateFile,
                    e);
        }
    }

    /** DER begins with a sequence's tag, which is also the digit 0, and then a long length or an integer's tag. */
    private static void requireNotDer(Path file, String converter) {
        byte[] start;
        try (InputStream in = Files.newInputStream(file)) {
            start = in.readNBytes(4);
        } catch (IOException e) {
            throw ShardproofException.io("read " + file, e);
        }
        ShardproofException.require(
                start.length < 4 || start[0] != DER_SEQUENCE || (start[1] >= 0 && start[2] != DER_INTEGER),
                ErrorCode.INVALID_PARAMETERS,
                file + " is in the binary DER form, not PEM; convert it with 'openssl " + converter
                        + " -inform der -in FILE -out FILE.pem'");
    }

    private static List<byte[]> blocks(Path file, String label, String advice) {
        // The reader would silently skip a block that is indented, or joined to the one before without a line break.
        String text = TextFiles.read(file).replaceAll("-----(BEGIN|END) [A-Z0-9 ]{1,64}-----", "\n$0\n");
        List<byte[]> blocks = new ArrayList<>();
        try (PemReader in = new PemReader(new StringReader(text))) {
            for (PemObject block = in.readPemObject(); block != null; block = in.readPemObject()) {
                if (block.getType().equals(label)) {
                    blocks.add(block.getContent());
                }
            }
        } catch (IOException | DecoderException e) {
            throw new ShardproofException(ErrorCode.INVALID_PARAMETERS, file + " is damaged", e);
        }
        ShardproofException.require(
                !blocks.isEmpty(),
                ErrorCode.INVALID_PARAMETERS,
                file + " has no block that begins with BEGIN " + label + advice);
        return blocks;
    }
}
