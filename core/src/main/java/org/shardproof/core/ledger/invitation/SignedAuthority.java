package org.shardproof.core.ledger.invitation;

import org.shardproof.core.crypto.Signed;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hashes;

/**
 * The ledger's word on its network's own certificate authority. The fingerprint is empty if there is none.
 *
 * @param certificate the authority's in DER, or empty. It is not signed, and only its key counts.
 * @param proof the authority's own signature of the ledger's key and of the host of the server that answers, or empty
 */
public record SignedAuthority(String fingerprint, byte[] certificate, byte[] proof, String signature)
        implements Signed {
    public static SignedAuthority of(String fingerprint, byte[] certificate, byte[] proof, Wallet ledger) {
        return new SignedAuthority(
                fingerprint,
                certificate,
                proof,
                ledger.sign(new SignedAuthority(fingerprint, certificate, proof, "").digest()));
    }

    @Override
    public String signedText() {
        return Hashes.join("shardproof-authority-1", fingerprint);
    }
}
