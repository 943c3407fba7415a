package org.shardproof.client.tls;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.math.BigInteger;
import java.net.InetAddress;
import java.net.URI;
import java.net.UnknownHostException;
import java.security.AlgorithmParameters;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.SecureRandom;
import java.security.Signature;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.CertificateParsingException;
import java.security.cert.X509Certificate;
import java.security.spec.ECGenParameterSpec;
import java.security.spec.ECParameterSpec;
import java.security.spec.ECPoint;
import java.security.spec.ECPrivateKeySpec;
import java.security.spec.ECPublicKeySpec;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Collection;
import java.util.Date;
import java.util.List;
import java.util.Locale;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1Encoding;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.DERBitString;
import org.bouncycastle.asn1.DERSequence;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.asn1.x509.AuthorityKeyIdentifier;
import org.bouncycastle.asn1.x509.BasicConstraints;
import org.bouncycastle.asn1.x509.ExtendedKeyUsage;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.Extensions;
import org.bouncycastle.asn1.x509.ExtensionsGenerator;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.asn1.x509.KeyPurposeId;
import org.bouncycastle.asn1.x509.KeyUsage;
import org.bouncycastle.asn1.x509.SubjectKeyIdentifier;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;
import org.bouncycastle.asn1.x509.TBSCertificate;
import org.bouncycastle.asn1.x509.Time;
import org.bouncycastle.asn1.x509.V3TBSCertificateGenerator;
import org.bouncycastle.asn1.x9.X9ObjectIdentifiers;
import org.bouncycastle.crypto.ec.CustomNamedCurves;
import org.bouncycastle.math.ec.FixedPointCombMultiplier;
import org.bouncycastle.util.IPAddress;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hashes;

/** Makes and reads the keys and certificates of a network's own authority. All keys are on P-256, which every client knows. */
public final class Certificates {
    /** A certificate is valid from this long before it was issued, for clocks that are behind. */
    static final Duration BACKDATED = Duration.ofDays(1);

    private static final String CURVE = "secp256r1";
    private static final String ECDSA = "SHA256withECDSA";
    private static final AlgorithmIdentifier SIGNATURE = new AlgorithmIdentifier(X9ObjectIdentifiers.ecdsa_with_SHA256);

    private Certificates() {}

    /** The SHA-256 of the key as a certificate holds it. */
    public static String fingerprint(PublicKey key) {
        return Hashes.hex(Hashes.sha256(key.getEncoded()));
    }

    /** The host in its one spelling, by which hosts are compared. */
    public static String hostOf(URI url) {
        return canonical(String.valueOf(url.getHost()));
    }

    /** The one host that an issued certificate is for, or empty. */
    public static String hostOf(X509Certificate certificate) {
        try {
            Collection<List<?>> names = certificate.getSubjectAlternativeNames();
            return names == null
                    ? ""
                    : canonical(String.valueOf(names.iterator().next().get(1)));
        } catch (CertificateParsingException e) {
            return "";
        }
    }

    /** Whether a third of its life has passed. The ledger can then be away for the rest. */
    public static boolean isDue(X509Certificate certificate, Instant now) {
        Instant start = certificate.getNotBefore().toInstant();
        return now.isBefore(start) || now.isAfter(start.plus(BACKDATED).plus(Authority.LIFE.dividedBy(3)));
    }

    static boolean isSigned(X509Certificate certificate, PublicKey issuer) {
        try {
            certificate.verify(issuer);
            return true;
        } catch (GeneralSecurityException e) {
            return false;
        }
    }

    static boolean isSigned(byte[] message, byte[] signature, PublicKey key) {
        try {
            Signature checker = Signature.getInstance(ECDSA);
            checker.initVerify(key);
            checker.update(message);
            return checker.verify(signature);
        } catch (GeneralSecurityException e) {
            return false;
        }
    }

    /** The pair whose private key is that secret, brought into the curve's range. */
    static KeyPair keysFrom(byte[] secret) {
        BigInteger order = CustomNamedCurves.getByName(CURVE).getN();
        return keysOf(
                new BigInteger(1, secret).mod(order.subtract(BigInteger.ONE)).add(BigInteger.ONE));
    }

    static KeyPair keysOf(BigInteger secret) {
        org.bouncycastle.math.ec.ECPoint point = new FixedPointCombMultiplier()
                .multiply(CustomNamedCurves.getByName(CURVE).getG(), secret)
                .normalize();
        try {
            AlgorithmParameters named = AlgorithmParameters.getInstance("EC");
            named.init(new ECGenParameterSpec(CURVE));
            ECParameterSpec curve = named.getParameterSpec(ECParameterSpec.class);
            KeyFactory factory = KeyFactory.getInstance("EC");
            ECPoint open = new ECPoint(
                    point.getAffineXCoord().toBigInteger(),
                    point.getAffineYCoord().toBigInteger());
            return new KeyPair(
                    factory.generatePublic(new ECPublicKeySpec(open, curve)),
                    factory.generatePrivate(new ECPrivateKeySpec(secret, curve)));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("every JDK has P-256", e);
        }
    }

    /** A null {@code host} makes an authority's certificate, below which there can be no other authority. */
    static X509Certificate sign(KeyPair issuer, PublicKey key, @Nullable String host, Instant from, Instant to) {
        V3TBSCertificateGenerator fields = new V3TBSCertificateGenerator();
        fields.setSerialNumber(new ASN1Integer(new BigInteger(127, new SecureRandom()).add(BigInteger.ONE)));
        fields.setSignature(SIGNATURE);
        fields.setIssuer(name(Authority.NAME, issuer.getPublic()));
        fields.setSubject(name(host == null ? Authority.NAME : "Shardproof server", key));
        fields.setStartDate(new Time(Date.from(from)));
        fields.setEndDate(new Time(Date.from(to)));
        fields.setSubjectPublicKeyInfo(SubjectPublicKeyInfo.getInstance(key.getEncoded()));
        try {
            fields.setExtensions(extensions(issuer.getPublic(), key, host));
            TBSCertificate signed = fields.generateTBSCertificate();
            byte[] signature = signature(issuer.getPrivate(), signed.getEncoded(ASN1Encoding.DER));
            return parse(new DERSequence(new ASN1Encodable[] {signed, SIGNATURE, new DERBitString(signature)})
                    .getEncoded(ASN1Encoding.DER));
        } catch (IOException e) {
            throw new IllegalStateException("a certificate is encoded in memory", e);
        }
    }

    static byte[] signature(PrivateKey key, byte[] message) {
        try {
            Signature signer = Signature.getInstance(ECDSA);
            signer.initSign(key);
            signer.update(message);
            return signer.sign();
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("every JDK has ECDSA", e);
        }
    }

    public static X509Certificate parse(byte[] der) {
        try {
            return (X509Certificate)
                    CertificateFactory.getInstance("X.509").generateCertificate(new ByteArrayInputStream(der));
        } catch (CertificateException e) {
            throw new ShardproofException(ErrorCode.CORRUPT_DATA, "a certificate is damaged", e);
        }
    }

    public static byte[] encoded(X509Certificate certificate) {
        try {
            return certificate.getEncoded();
        } catch (CertificateException e) {
            throw new IllegalStateException("a certificate that was read can be written", e);
        }
    }

    /** For a server that shows that chain. */
    public static KeyManager[] keyManagers(PrivateKey key, List<X509Certificate> chain) {
        try {
            KeyStore store = KeyStore.getInstance("PKCS12");
            store.load(null, null);
            char[] password = "memory".toCharArray();
            store.setKeyEntry("server", key, password, chain.toArray(X509Certificate[]::new));
            KeyManagerFactory factory = KeyManagerFactory.getInstance("SunX509");
            factory.init(store, password);
            return factory.getKeyManagers();
        } catch (GeneralSecurityException | IOException e) {
            throw new IllegalStateException("every JDK has TLS", e);
        }
    }

    private static Extensions extensions(PublicKey issuer, PublicKey key, @Nullable String host) throws IOException {
        ExtensionsGenerator extensions = new ExtensionsGenerator();
        extensions.addExtension(Extension.subjectKeyIdentifier, false, new SubjectKeyIdentifier(identifier(key)));
        extensions.addExtension(
                Extension.authorityKeyIdentifier, false, new AuthorityKeyIdentifier(identifier(issuer)));
        if (host == null) {
            extensions.addExtension(Extension.basicConstraints, true, new BasicConstraints(0));
            extensions.addExtension(Extension.keyUsage, true, new KeyUsage(KeyUsage.keyCertSign));
        } else {
            int kind = IPAddress.isValid(host) ? GeneralName.iPAddress : GeneralName.dNSName;
            extensions.addExtension(Extension.basicConstraints, true, new BasicConstraints(false));
            extensions.addExtension(Extension.keyUsage, true, new KeyUsage(KeyUsage.digitalSignature));
            extensions.addExtension(
                    Extension.extendedKeyUsage, false, new ExtendedKeyUsage(KeyPurposeId.id_kp_serverAuth));
            extensions.addExtension(
                    Extension.subjectAlternativeName, false, new GeneralNames(new GeneralName(kind, host)));
        }
        return extensions.generate();
    }

    private static byte[] identifier(PublicKey key) {
        return Arrays.copyOf(Hashes.sha256(key.getEncoded()), 20);
    }

    private static X500Name name(String what, PublicKey key) {
        return new X500Name("CN=" + what + " " + fingerprint(key).substring(0, 16));
    }

    private static String canonical(String host) {
        String bare = host.toLowerCase(Locale.ROOT).replaceAll("^\\[|]$|\\.$", "");
        try {
            // The JDK parses a literal without asking anybody.
            return IPAddress.isValid(bare) ? InetAddress.getByName(bare).getHostAddress() : bare;
        } catch (UnknownHostException e) {
            return bare;
        }
    }
}
