package org.shardproof.web;

import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.node.ProviderInfo;
import org.shardproof.core.ledger.objects.Share;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.ledger.transaction.RecordedVersion;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.core.marker.ReadMarker;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.ledger.Ledger;

/** The storage contract's reads. */
@Path("/nodes/{node}/v1/screst/" + Transaction.STORAGE_CONTRACT)
@RequestScoped
public class ContractResource extends NodeResource {

    @GET
    @Path("nodes")
    @Route(on = Route.On.LEDGER, does = "Lists the registered nodes", reply = Replies.Nodes.class)
    public Response registered() {
        return NodeRequest.json(node(Ledger.class).nodes());
    }

    @GET
    @Path("allocation")
    @Route(on = Route.On.LEDGER, does = "Describes an allocation", query = "allocation!", reply = Allocation.class)
    public Response allocation() {
        return NodeRequest.json(viewer().see(node(Ledger.class).allocation(call().required("allocation"))));
    }

    @GET
    @Path("allocations")
    @Route(
            on = Route.On.LEDGER,
            does = "Lists a wallet's allocations",
            query = "client!",
            reply = Replies.Allocations.class)
    public Response allocations() {
        return NodeRequest.json(viewer().see(node(Ledger.class).allocations(call().required("client"))));
    }

    @GET
    @Path("openchallenges")
    @Route(
            on = Route.On.LEDGER,
            does = "Lists a blobber's open proof challenges, oldest first",
            query = "blobber! from limit",
            reply = Replies.OpenChallenges.class)
    public Response openChallenges() {
        NodeRequest call = call();
        return NodeRequest.json(viewer().see(node(Ledger.class)
                .openChallenges(call.required("blobber"), call.number("from", 0), call.challengeLimit())));
    }

    @GET
    @Path("challenges")
    @Route(
            on = Route.On.LEDGER,
            does = "Lists the latest proof challenges, with their tickets and payouts",
            query = "blobber allocation challenge failed offset limit",
            reply = Replies.Challenges.class)
    public Response challenges() {
        NodeRequest call = call();
        Ledger ledger = node(Ledger.class);
        String blobber = call.optional("blobber");
        String allocation = call.optional("allocation");
        String id = call.optional("challenge");
        return NodeRequest.json(viewer().see(
                        call.flag("failed")
                                ? ledger.failedChallenges(blobber, allocation, id, call.offset(), call.challengeLimit())
                                : ledger.challenges(blobber, allocation, id, call.offset(), call.challengeLimit())));
    }

    @GET
    @Path("openavailability")
    @Route(
            on = Route.On.LEDGER,
            does = "Lists a validator's summonses",
            query = "validator!",
            reply = Replies.OpenAvailability.class)
    public Response openAvailability() {
        return NodeRequest.json(viewer().see(node(Ledger.class).openAvailability(call().required("validator"))));
    }

    @GET
    @Path("availability")
    @Route(
            on = Route.On.LEDGER,
            does = "Gives an availability challenge, with its certificate",
            query = "challenge!",
            reply = Replies.Availability.class)
    public Response availability() {
        return NodeRequest.json(viewer().see(node(Ledger.class).availability(call().required("challenge"))));
    }

    @GET
    @Path("availabilities")
    @Route(
            on = Route.On.LEDGER,
            does = "Lists the latest availability challenges",
            query = "failed offset limit",
            reply = Replies.Availabilities.class)
    public Response availabilities() {
        NodeRequest call = call();
        Ledger ledger = node(Ledger.class);
        return NodeRequest.json(viewer().see(
                        call.flag("failed")
                                ? ledger.failedAvailabilities(call.offset(), call.challengeLimit())
                                : ledger.availabilities(call.offset(), call.challengeLimit())));
    }

    @GET
    @Path("events")
    @Route(
            on = Route.On.LEDGER,
            does = "Gives a node's record, newest first",
            query = "node!",
            reply = Replies.Events.class)
    public Response events() {
        return NodeRequest.json(viewer().see(node(Ledger.class).events(call().required("node"))));
    }

    @GET
    @Path("unrebuilt")
    @Route(
            on = Route.On.LEDGER,
            does = "Names the files that could not be rebuilt",
            by = "the owner or a rebuild",
            query = "allocation!",
            reply = Replies.Paths.class)
    public Response unrebuilt() {
        return NodeRequest.json(node(Ledger.class).unrebuilt(admittedToRecords().required("allocation")));
    }

    @GET
    @Path("providers")
    @Route(on = Route.On.LEDGER, does = "Describes every blobber and validator", reply = Replies.Providers.class)
    public Response providers() {
        return NodeRequest.json(node(Ledger.class).providers());
    }

    @GET
    @Path("storage-config")
    @Route(on = Route.On.LEDGER, does = "Gives the contract's settings", reply = Replies.StorageConfig.class)
    public Response config() {
        return NodeRequest.json(node(Ledger.class).chain().config());
    }

    @GET
    @Path("getReadPoolStat")
    @Route(
            on = Route.On.LEDGER,
            does = "Gives a wallet's read pool",
            query = "client_id!",
            reply = Replies.ReadPool.class)
    public Response readPool() {
        return NodeRequest.json(node(Ledger.class).chain().readPool(call().required("client_id")));
    }

    @GET
    @Path("getchallenge")
    @Route(
            on = Route.On.LEDGER,
            does = "Gives a proof challenge, with its outcome",
            query = "blobber! challenge!",
            reply = Challenge.class)
    public Response challenge() {
        NodeRequest call = call();
        return NodeRequest.json(
                viewer().see(node(Ledger.class).challenge(call.required("blobber"), call.required("challenge"))));
    }

    @GET
    @Path("openrepairs")
    @Route(
            on = Route.On.LEDGER,
            does = "Lists a blobber's repair orders",
            query = "blobber!",
            reply = Replies.Repairs.class)
    public Response openRepairs() {
        return NodeRequest.json(viewer().see(node(Ledger.class).openRepairs(call().required("blobber"))));
    }

    @GET
    @Path("repairs")
    @Route(
            on = Route.On.LEDGER,
            does = "Lists an allocation's last 100 repairs",
            query = "allocation!",
            reply = Replies.Repairs.class)
    public Response repairs() {
        return NodeRequest.json(viewer().see(node(Ledger.class).repairs(call().required("allocation"))));
    }

    @GET
    @Path("objects")
    @Route(
            on = Route.On.LEDGER,
            does = "Gives a page of a directory's records, or of all files",
            by = "the owner, a ticket's holder or a rebuild",
            query = "allocation! path_hash after auth_token",
            reply = Replies.ObjectPage.class)
    public Response objects() {
        NodeRequest call = call();
        if (call.optional("auth_token").isEmpty()) {
            admittedToRecords();
        } else {
            admittedToShared();
        }
        return NodeRequest.json(node(Ledger.class)
                .objects(call.required("allocation"), call.optional("path_hash"), call.optional("after")));
    }

    @GET
    @Path("versions")
    @Route(
            on = Route.On.LEDGER,
            does = "Gives an allocation's latest number and, to its blobbers, the recorded versions after one",
            by = "any wallet",
            query = "allocation! after",
            reply = RecordedVersion.Page.class)
    public Response versions() {
        NodeRequest call = call().signed(NodeRequest.SMALL_FORM_BYTES);
        return NodeRequest.json(
                node(Ledger.class).versions(call.required("allocation"), call.number("after", -1), call.credentials()));
    }

    @GET
    @Path("latestversion")
    @Route(
            on = Route.On.LEDGER,
            does = "Gives an allocation's latest number alone",
            by = "any wallet",
            query = "allocation!",
            reply = RecordedVersion.Page.class)
    public Response latestVersion() {
        NodeRequest call = call().signed(NodeRequest.SMALL_FORM_BYTES);
        return NodeRequest.json(
                node(Ledger.class).versions(call.required("allocation"), Long.MAX_VALUE, call.credentials()));
    }

    @GET
    @Path("sharedobject")
    @Route(
            on = Route.On.LEDGER,
            does = "Gives one record that a ticket covers",
            by = "the ticket's holder",
            query = "allocation! path_hash! auth_token!",
            reply = ObjectRecord.class)
    public Response sharedObject() {
        return NodeRequest.json(admittedToShared());
    }

    @GET
    @Path("share")
    @Route(
            on = Route.On.LEDGER,
            does = "Gives one share",
            by = "the owner or the allocation's blobbers",
            query = "allocation! ticket_hash!",
            reply = Share.class)
    public Response share() {
        NodeRequest call = call();
        viewer().admitToShares(call.required("allocation"));
        return NodeRequest.json(node(Ledger.class).share(call.required("allocation"), call.required("ticket_hash")));
    }

    @GET
    @Path("shares")
    @Route(
            on = Route.On.LEDGER,
            does = "Lists the shares that are in force",
            by = "the owner or a rebuild",
            query = "allocation!",
            reply = Replies.Shares.class)
    public Response shares() {
        return NodeRequest.json(node(Ledger.class).shares(admittedToRecords().required("allocation")));
    }

    @GET
    @Path("latestreadmarker")
    @Route(
            on = Route.On.LEDGER,
            does = "Gives a reader's last redeemed marker, or an empty object",
            query = "allocation! blobber! client!",
            reply = ReadMarker.class)
    public Response latestReadMarker() {
        NodeRequest call = call();
        return node(Ledger.class)
                .latestReadMarker(call.required("allocation"), call.required("blobber"), call.required("client"))
                .map(NodeRequest::json)
                .orElseGet(() -> NodeRequest.json(new Replies.Nothing()));
    }

    @GET
    @Path("getBlobber")
    @Route(
            on = Route.On.LEDGER,
            does = "Describes a blobber or validator",
            query = "blobber_id!",
            reply = ProviderInfo.class)
    public Response blobber() {
        return NodeRequest.json(node(Ledger.class).provider(call().required("blobber_id")));
    }

    @GET
    @Path("blobber_allocations")
    @Route(
            on = Route.On.LEDGER,
            does = "Gives a page of the ids of a blobber's allocations",
            query = "blobber! after",
            reply = Replies.AllocationIds.class)
    public Response allocationsHeld() {
        NodeRequest call = call();
        return NodeRequest.json(node(Ledger.class).allocationsHeldBy(call.required("blobber"), call.optional("after")));
    }

    @GET
    @Path("placement")
    @Route(
            on = Route.On.LEDGER,
            does = "Gives each slot's state for one path",
            by = "the owner or a rebuild",
            query = "allocation! path_hash!",
            reply = Replies.Placements.class)
    public Response placement() {
        NodeRequest call = admittedToRecords();
        return NodeRequest.json(node(Ledger.class).placement(call.required("allocation"), call.required("path_hash")));
    }

    @GET
    @Path("status")
    @Route(
            on = Route.On.LEDGER,
            does = "Sums up files, challenges, nodes and alerts",
            query = "client",
            reply = Replies.Status.class)
    public Response status() {
        return NodeRequest.json(node(Ledger.class).status(call().optional("client")));
    }

    private NodeRequest admittedToRecords() {
        NodeRequest call = call();
        node(Ledger.class).admitToRecords(call.required("allocation"), call.credentials());
        return call.signed(NodeRequest.SMALL_FORM_BYTES);
    }

    private ObjectRecord admittedToShared() {
        NodeRequest call = call().signed(NodeRequest.SMALL_FORM_BYTES);
        return node(Ledger.class)
                .admitToShared(
                        call.required("allocation"),
                        call.required("path_hash"),
                        call.required("auth_token"),
                        call.credentials());
    }
}
