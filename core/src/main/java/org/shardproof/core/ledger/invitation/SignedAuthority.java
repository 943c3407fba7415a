package org.shardproof.core.ledger.invitation;

import org.shardproof.core.crypto.Signed;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hashes;

/** The ledger's word on its network's own certificate authority. The fingerprint is empty if there is none. */
public record SignedAuthority(String fingerprint, String signature) implements Signed {
    public static SignedAuthority of(String fingerprint, Wallet ledger) {
        return new SignedAuthority(fingerprint, ledger.sign(new SignedAuthority(fingerprint, "").digest()));
    }

    @Override
    public String signedText() {
        return Hashes.join("shardproof-authority-1", fingerprint);
    }
}
