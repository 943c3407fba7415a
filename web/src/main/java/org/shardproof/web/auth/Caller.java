package org.shardproof.web.auth;

import static org.shardproof.web.route.RouteParameter.Place.HEADER;
import static org.shardproof.web.route.RouteParameter.Place.QUERY;
import static org.shardproof.web.route.RouteParameter.optional;
import static org.shardproof.web.route.RouteParameter.required;

import java.util.List;
import java.util.function.Consumer;
import org.shardproof.blobber.Blobber;
import org.shardproof.core.auth.Headers;
import org.shardproof.ledger.Ledger;
import org.shardproof.web.request.NodeRequest;
import org.shardproof.web.route.RouteParameter;

/** Those who may call a route. Each has a sentence for the API's description, and names the parameters that only its rule reads. */
public enum Caller {
    ANYBODY("The request needs no signature."),
    /** The ledger checks the signature, since it is part of the message. */
    SIGNER_OF_TRANSACTION("The request needs no signature, but the transaction or withdrawal in its body is signed."),
    /** The blobber checks the signature, since it is part of the message. */
    AUDITOR("The request needs no signature, but the message in its body is signed."),

    CONSOLE_USER("For the operator, once logged in to the console."),
    OPERATOR("Signed by the host's operator."),

    // On a validator.
    LEDGER("Signed by the ledger."),
    /** The validator reads the proof's start, and then asks the ledger whose challenge it is. */
    CHALLENGED_BLOBBER(
            "Sent by the challenged blobber, which names its key.",
            required(Headers.CLIENT_ID, HEADER),
            required(Headers.CLIENT_KEY, HEADER),
            required(Headers.REQUEST_HASH, HEADER)),

    // On the ledger.
    ANY_WALLET("Signed by any wallet."),
    RECORD_READER("Signed by the owner or a rebuild.", optional(Caller.CLIENT_LEVEL, QUERY)),
    /** The same, whatever the client's level. */
    REPORT_READER("Signed by the owner or a rebuild."),
    RECORD_READER_OR_TICKET_HOLDER(
            "Signed by the owner, a ticket's holder, the allocation's blobbers or a rebuild.",
            optional(Caller.TICKET, QUERY),
            optional(Caller.CLIENT_LEVEL, QUERY)),
    TICKET_HOLDER(
            "Signed by the ticket's holder.",
            required("allocation", QUERY),
            required("path_hash", QUERY),
            required(Caller.TICKET, QUERY),
            optional(Caller.CLIENT_LEVEL, QUERY)),
    OWNER_OR_BLOBBER("Signed by the owner or the allocation's blobbers."),
    OWNER_OR_OPERATOR("Signed by the owner or the ledger's operator."),

    // On a blobber.
    OWNER("Signed by the owner."),
    /** A Züs client signs only the write marker, which the commit checks. */
    OWNER_WITH_MARKER("Signed by the owner."),
    OWNER_OR_REBUILD("Signed by the owner or a rebuild."),
    /** A rebuild redeems its marker before it frees the lock, and by then its order is closed. */
    LOCK_HOLDER("Signed by the owner or a rebuild."),
    /** The ledger is a new one, which adopts the allocation. */
    OWNER_OR_LEDGER("Signed by the owner or the blobber's ledger."),
    PRIMARY("Signed by the primary."),
    OWN_LEDGER("Signed by the ledger."),
    FORMER_HOLDER("Signed by a blobber from which a slot has moved, or to which it was to move."),
    READER("Signed by the owner or a ticket's holder.", optional(Caller.TICKET, QUERY)),
    /** A Züs client does not sign a listing, which the operator may allow. */
    LISTER("Signed by the owner or a ticket's holder.", optional(Caller.TICKET, QUERY)),
    SHARD_READER("Signed by the owner, a ticket's holder or a rebuild.", optional(Headers.AUTH_TOKEN, HEADER)),
    PAYER("Signed by the owner or a ticket's holder.", optional(Headers.AUTH_TOKEN, HEADER)),
    /** A Züs client signs only the read marker. */
    PAYER_WITH_MARKER("Signed by the owner or a ticket's holder.", optional(Headers.AUTH_TOKEN, HEADER));

    /** The console's role in web.xml. */
    public static final String CONSOLE_ROLE = "operator";

    static final String TICKET = "auth_token";
    static final String CLIENT_LEVEL = "client";

    private final String description;

    @SuppressWarnings("ImmutableEnumChecker") // List.of
    private final List<RouteParameter> parameters;

    Caller(String description, RouteParameter... parameters) {
        this.description = description;
        this.parameters = List.of(parameters);
    }

    public String description() {
        return description;
    }

    public List<RouteParameter> parameters() {
        return parameters;
    }

    /** Throws unless the request's sender is such a caller. */
    void check(NodeRequest request) {
        Consumer<NodeRequest> rule =
                switch (this) {
                    case ANYBODY -> any -> {};
                    // No body is read for a node that is not there.
                    case SIGNER_OF_TRANSACTION -> any -> any.node(Ledger.class);
                    case AUDITOR -> any -> any.node(Blobber.class);
                    case CONSOLE_USER -> HostRules::consoleUser;
                    case OPERATOR -> HostRules::operator;
                    case LEDGER -> ValidatorRules::ledger;
                    case CHALLENGED_BLOBBER -> ValidatorRules::challengedBlobber;
                    case ANY_WALLET -> LedgerRules::anyWallet;
                    case RECORD_READER -> LedgerRules::recordReader;
                    case REPORT_READER -> LedgerRules::reportReader;
                    case RECORD_READER_OR_TICKET_HOLDER -> LedgerRules::recordReaderOrTicketHolder;
                    case TICKET_HOLDER -> LedgerRules::ticketHolder;
                    case OWNER_OR_BLOBBER -> LedgerRules::ownerOrBlobber;
                    case OWNER_OR_OPERATOR -> LedgerRules::ownerOrOperator;
                    case OWNER -> BlobberRules::owner;
                    case OWNER_WITH_MARKER -> BlobberRules::ownerWithMarker;
                    case OWNER_OR_REBUILD -> BlobberRules::ownerOrRebuild;
                    case LOCK_HOLDER -> BlobberRules::lockHolder;
                    case OWNER_OR_LEDGER -> BlobberRules::ownerOrLedger;
                    case PRIMARY -> BlobberRules::primary;
                    case OWN_LEDGER -> BlobberRules::ownLedger;
                    case FORMER_HOLDER -> BlobberRules::formerHolder;
                    case READER -> BlobberRules::reader;
                    case LISTER -> BlobberRules::lister;
                    case SHARD_READER -> BlobberRules::shardReader;
                    case PAYER -> BlobberRules::payer;
                    case PAYER_WITH_MARKER -> BlobberRules::payerWithMarker;
                };
        rule.accept(request);
    }
}
