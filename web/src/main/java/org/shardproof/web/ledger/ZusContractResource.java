package org.shardproof.web.ledger;

import com.fasterxml.jackson.annotation.JsonProperty;
import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.DefaultValue;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.QueryParam;
import java.util.Arrays;
import java.util.List;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.tags.Tag;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.node.PriceRange;
import org.shardproof.core.ledger.node.ProviderInfo;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.ledger.reply.ZusReplies;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.ledger.query.ZusReads;
import org.shardproof.web.auth.Allow;
import org.shardproof.web.auth.Caller;

/** The storage contract's public reads in the shapes that only a Züs client asks for. */
@Path(LedgerResource.CONTRACT)
@Tag(name = "ledger")
@RequestScoped
public class ZusContractResource extends LedgerResource {
    /** {@code restricted} is 1 for restricted blobbers alone. */
    private record Wanted(
            int dataShards,
            int parityShards,
            long size,
            @Nullable PriceRange readPriceRange,
            @Nullable PriceRange writePriceRange,
            @JsonProperty("is_restricted") int restricted) {}

    @GET
    @Path("alloc_blobbers")
    @Allow(Caller.ANYBODY)
    @Operation(summary = "Gives the ids of the blobbers that the ledger would choose for an allocation")
    public ZusReplies.BlobberIds blobbersFor(@QueryParam("allocation_data") String data) {
        Wanted wanted = Json.parse(data, Wanted.class);
        ShardproofException.require(wanted.restricted() != 1, ErrorCode.TOO_FEW_BLOBBERS, "no blobber is restricted");
        Layout layout = new Layout(wanted.dataShards(), wanted.parityShards());
        return reads().blobbersFor(Input.NewAllocation.of(layout, wanted.size(), List.of(), false)
                .within(wanted.readPriceRange(), wanted.writePriceRange()));
    }

    @GET
    @Path("blobber_ids")
    @Allow(Caller.ANYBODY)
    @Operation(summary = "Gives the ids of the blobbers at some URLs")
    public ZusReplies.BlobberIds blobbersAt(@QueryParam("blobber_urls") String urls) {
        return reads().blobbersAt(Arrays.asList(Json.parse(urls, String[].class)));
    }

    @GET
    @Path("getblobbers")
    @Allow(Caller.ANYBODY)
    @Operation(summary = "Gives a page of the blobbers")
    public Replies.Providers blobbers(
            @QueryParam("active") @DefaultValue("false") boolean active,
            @QueryParam("stakable") @DefaultValue("false") boolean stakable,
            @QueryParam("offset") @DefaultValue("0") long offset,
            @QueryParam("limit") @DefaultValue("0") long limit) {
        return reads().blobbers(active, stakable, page(offset, limit));
    }

    @GET
    @Path("validators")
    @Allow(Caller.ANYBODY)
    @Operation(summary = "Lists the validators")
    public ZusReplies.Validators validators(@QueryParam("stakable") @DefaultValue("false") boolean stakable) {
        return reads().validators(stakable);
    }

    @GET
    @Path("get_validator")
    @Allow(Caller.ANYBODY)
    @Operation(summary = "Describes a validator")
    public ZusReplies.Validator validator(@QueryParam("validator_id") String id) {
        ProviderInfo node = ledger().provider(new NodeId(id));
        ShardproofException.require(node.role() == Role.VALIDATOR, ErrorCode.NOT_FOUND, "no such validator");
        return ZusReplies.Validator.of(node);
    }

    @GET
    @Path("getStakePoolStat")
    @Allow(Caller.ANYBODY)
    @Operation(summary = "Gives a node's stake pool")
    public ZusReplies.StakePool stakePool(@QueryParam("provider_id") String id) {
        return ZusReplies.StakePool.of(ledger().provider(new NodeId(id)));
    }

    @GET
    @Path("getUserStakePoolStat")
    @Allow(Caller.ANYBODY)
    @Operation(summary = "Gives a page of a wallet's stakes")
    public ZusReplies.Stakes stakes(
            @QueryParam("client_id") String clientId,
            @QueryParam("offset") @DefaultValue("0") long offset,
            @QueryParam("limit") @DefaultValue("0") long limit) {
        return reads().stakesOf(clientId, page(offset, limit));
    }

    @GET
    @Path("getChallengePoolStat")
    @Allow(Caller.ANYBODY)
    @Operation(summary = "Gives what an allocation's blobbers have yet to earn")
    public ZusReplies.ChallengePool challengePool(@QueryParam("allocation_id") String id) {
        return ZusReplies.ChallengePool.of(ledger().allocation(new AllocationId(id)));
    }

    private ZusReads reads() {
        return ledger().chain().forZus();
    }
}
