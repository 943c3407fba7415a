package org.shardproof.web.blobber;

import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.DefaultValue;
import jakarta.ws.rs.FormParam;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.QueryParam;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.tags.Tag;
import org.shardproof.core.blobber.BlobberReplies;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.objects.Endorsement;
import org.shardproof.core.ledger.protection.Withdrawal;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.web.auth.Allow;
import org.shardproof.web.auth.Caller;
import org.shardproof.web.route.MultipartForm;
import org.shardproof.web.route.RequestLimits;

/** A blobber's routes for what it keeps of the ledger's records. */
@Path(BlobberResource.V1)
@Tag(name = "blobber")
@RequestScoped
public class EvidenceResource extends BlobberResource {

    public record EvidenceForm(
            @FormParam("endorsement") @DefaultValue("") String endorsement,
            @FormParam("unlock") @DefaultValue("") String lockHolder)
            implements MultipartForm {}

    @GET
    @Path("rosters")
    @Allow(Caller.ANYBODY)
    @RequestLimits(replyBytes = RequestLimits.PAGE_BYTES)
    @Operation(summary = "Names the blobbers of a wallet's allocations, and those of the network")
    public BlobberReplies.Rosters rosters(@QueryParam("client") String ownerId) {
        return blobber().evidence().rosters(ownerId);
    }

    @GET
    @Path("evidence/{allocation}")
    @Allow(Caller.OWNER_OR_LEDGER)
    @Operation(summary = "Gives the allocation's request, roster, version and endorsement")
    public BlobberReplies.Kept evidence() {
        return blobber().evidence().kept(terms().allocationId());
    }

    @POST
    @Path("evidence/{allocation}")
    @Allow(Caller.OWNER)
    @Operation(summary = "Fetches the ledger's latest version, takes an endorsement, and frees the write lock")
    public BlobberReplies.Kept update(EvidenceForm form) {
        Endorsement endorsement =
                form.endorsement().isEmpty() ? null : Json.parse(form.endorsement(), Endorsement.class);
        try {
            return blobber().evidence().update(terms().allocationId(), endorsement);
        } finally {
            if (!form.lockHolder().isEmpty()) {
                blobber().writing().locks().release(terms(), form.lockHolder());
            }
        }
    }

    @POST
    @Path("withdrawal/{allocation}")
    @Allow(Caller.OWNER)
    @Operation(summary = "Takes the owner's signed withdrawal of notices")
    public Withdrawal withdraw(Withdrawal withdrawal) {
        blobber().withdrawals().accept(terms(), withdrawal);
        return withdrawal;
    }

    @GET
    @Path("evidence/shares/{allocation}")
    @Allow(Caller.OWNER_OR_LEDGER)
    @Operation(summary = "Gives a page of the blobber's copy of the shares")
    public Replies.SharePage shares(@QueryParam("after") @DefaultValue("") String after) {
        return blobber().shareCopies().page(terms().allocationId(), after);
    }

    @GET
    @Path("evidence/objects/{allocation}")
    @Allow(Caller.OWNER_OR_LEDGER)
    @RequestLimits(replyBytes = RequestLimits.PAGE_BYTES)
    @Operation(summary = "Gives a page of the blobber's copy of the records")
    public Replies.ObjectPage objects(
            @QueryParam("path_hash") @DefaultValue("") String directoryHash,
            @QueryParam("after") @DefaultValue("") String after,
            @QueryParam("client") @DefaultValue("1") long level) {
        return blobber()
                .evidence()
                .objects(
                        terms().allocationId(),
                        new Hash(directoryHash),
                        after,
                        sender().isOwner() ? level : Long.MAX_VALUE);
    }
}
