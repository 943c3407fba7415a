package org.shardproof.client.node;

import java.time.Duration;
import java.util.List;
import org.shardproof.client.http.NodeEndpoint;
import org.shardproof.client.http.Request;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.invitation.Invitation;

/** The ledger's routes for invitations and certificates. */
public final class InvitationClient {
    /** The ledger connects to the machine meanwhile. */
    private static final Duration CHECK_TIMEOUT = Duration.ofMinutes(1);

    private final NodeEndpoint endpoint;

    private InvitationClient(NodeEndpoint endpoint) {
        this.endpoint = endpoint;
    }

    public static InvitationClient of(LedgerClient ledger) {
        return new InvitationClient(ledger.chain().endpoint());
    }

    /** As the operator. */
    public Invitation create(String secret, Invitation.Terms terms, Duration life) {
        return endpoint.callSigned(
                new Request("POST", "/v1/invitations")
                        .field("id", Invitation.idOf(secret).hex())
                        .field("terms", Json.text(terms))
                        .field("seconds", Long.toString(life.toSeconds())),
                Invitation.class);
    }

    /** As the operator. */
    public List<Invitation> list() {
        return endpoint.callSigned(new Request("GET", "/v1/invitations"), Invitation.Page.class)
                .invitations();
    }

    /** As the operator. */
    public Invitation revoke(Hash id) {
        return endpoint.callSigned(new Request("POST", "/v1/invitations/revoke").query("id", id), Invitation.class);
    }

    /** Has this wallet funded. The credits arrive with the next round. */
    public Invitation fund(String secret) {
        return endpoint.callSigned(
                new Request("POST", "/v1/invitations/fund").field("secret", secret), Invitation.class);
    }

    /** Takes the invitation for a machine whose operator is this wallet. */
    public Invitation.Issued claim(String secret, Invitation.Machine machine) {
        return endpoint.callSigned(
                new Request("POST", "/v1/invitations/claim")
                        .field("secret", secret)
                        .field("machine", Json.text(machine))
                        .timeout(CHECK_TIMEOUT),
                Invitation.Issued.class);
    }

    /** Once the machine's server runs. It is called until the invitation is used. */
    public Invitation admit(String secret) {
        return endpoint.callSigned(
                new Request("POST", "/v1/invitations/admit")
                        .field("secret", secret)
                        .timeout(CHECK_TIMEOUT),
                Invitation.class);
    }

    /** As one of a server's nodes, for the certificate that this server shows. */
    public Invitation.Issued renewCertificate() {
        return endpoint.callSigned(
                new Request("POST", "/v1/certificate").timeout(CHECK_TIMEOUT), Invitation.Issued.class);
    }
}
