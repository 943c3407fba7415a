package org.shardproof.core.ledger.invitation;

import org.shardproof.core.crypto.Signed;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hashes;

/**
 * The ledger's word on its network's own certificate authority. The fingerprint is empty if there is none.
 *
 * @param certificate the authority's in DER, or empty. It is not signed, and only its key counts.
 */
public record SignedAuthority(String fingerprint, byte[] certificate, String signature) implements Signed {
    public static SignedAuthority of(String fingerprint, byte[] certificate, Wallet ledger) {
        return new SignedAuthority(
                fingerprint, certificate, ledger.sign(new SignedAuthority(fingerprint, certificate, "").digest()));
    }

    @Override
    public String signedText() {
        return Hashes.join("shardproof-authority-1", fingerprint);
    }
}
