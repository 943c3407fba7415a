package org.shardproof.web.auth;

import org.shardproof.validator.Validator;
import org.shardproof.web.request.NodeRequest;

/** The rules for the {@link Caller}s of a validator's routes. */
final class ValidatorRules {
    private ValidatorRules() {}

    static void ledger(NodeRequest request) {
        request.node(Validator.class).checker().admitLedger(request.credentials());
    }

    static void challengedBlobber(NodeRequest request) {
        request.node(Validator.class);
        request.credentials().claimedKey();
    }
}
