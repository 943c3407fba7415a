package org.shardproof.web.ledger;

import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.FormParam;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.QueryParam;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.tags.Tag;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.invitation.Invitation;
import org.shardproof.core.ledger.invitation.SignedAuthority;
import org.shardproof.host.invitation.Admissions;
import org.shardproof.ledger.invitation.InvitationService;
import org.shardproof.web.auth.Allow;
import org.shardproof.web.auth.Caller;
import org.shardproof.web.auth.SigningWallet;
import org.shardproof.web.route.MultipartForm;
import org.shardproof.web.route.RequestLimits;

/** The ledger's invitations, and the certificates of its own authority. */
@Path("/nodes/{node}/v1")
@Tag(name = "ledger")
@RequestScoped
public class InvitationResource extends LedgerResource {
    public record InvitationForm(
            @FormParam("id") String id,
            @FormParam("terms") Invitation.Terms terms,
            @FormParam("seconds") long seconds) implements MultipartForm {}

    public record SecretForm(@FormParam("secret") String secret) implements MultipartForm {}

    public record ClaimForm(
            @FormParam("secret") String secret,
            @FormParam("machine") Invitation.Machine machine) implements MultipartForm {}

    @POST
    @Path("invitations")
    @Allow(Caller.OPERATOR)
    @Operation(summary = "Makes an invitation, of whose secret it is given only the hash")
    public Invitation create(InvitationForm form) {
        return ledger().invitations()
                .write(service -> service.create(new Hash(form.id()), form.terms(), form.seconds()));
    }

    @GET
    @Path("invitations")
    @Allow(Caller.OPERATOR)
    @RequestLimits(replyBytes = RequestLimits.PAGE_BYTES)
    @Operation(summary = "Lists the invitations")
    public Invitation.Page list() {
        return ledger().invitations().read(InvitationService::list);
    }

    @POST
    @Path("invitations/revoke")
    @Allow(Caller.OPERATOR)
    @Operation(summary = "Revokes an invitation")
    public Invitation revoke(@QueryParam("id") String id) {
        return ledger().invitations().write(service -> service.revoke(new Hash(id)));
    }

    @POST
    @Path("invitations/fund")
    @Allow(Caller.ANY_WALLET)
    @Operation(summary = "Takes a user's invitation, and funds the sender")
    public Invitation fund(SecretForm form) {
        return admissions().fund(form.secret(), sender());
    }

    @POST
    @Path("invitations/claim")
    @Allow(Caller.ANY_WALLET)
    @Operation(summary = "Takes a machine's invitation, and gives its first certificate")
    public Invitation.Issued claim(ClaimForm form) {
        return admissions().claim(form.secret(), sender(), form.machine());
    }

    @POST
    @Path("invitations/admit")
    @Allow(Caller.ANY_WALLET)
    @Operation(summary = "Takes the next step in admitting and staking an invited machine's nodes")
    public Invitation admit(SecretForm form) {
        return admissions().admit(form.secret(), sender());
    }

    @POST
    @Path("certificate")
    @Allow(Caller.ANY_WALLET)
    @Operation(summary = "Renews the certificate of the server whose node sends this")
    public Invitation.Issued renew() {
        return admissions().renew(new NodeId(sender()));
    }

    @GET
    @Path("authority")
    @Allow(Caller.ANYBODY)
    @Operation(summary = "Gives the signed fingerprint of the network's own certificate authority")
    public SignedAuthority authority() {
        return admissions().signedAuthority();
    }

    private Admissions admissions() {
        return new Admissions(request().nodes().config(), ledger());
    }

    private String sender() {
        return request().granted(SigningWallet.class).id();
    }
}
